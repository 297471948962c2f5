#pragma once

#include <set>
#include <span>

#include "fleet/position/judging/hop.hpp"

namespace didban::fleet {

/// A unit changes to another of its devices when the one that it follows has given no fix for this long.
inline constexpr Duration device_silence = std::chrono::minutes(1);

/// True if two devices are near enough to be in one vehicle, allowing for their speed and for clocks that
/// differ a little.
bool devices_agree(const Fix& one, const Fix& other, double speed_kmh);

/// True if only `one` knows of the ignition. Such a device is wired into the vehicle, so it cannot be left
/// behind or carried off.
inline bool is_better_attached(const Fix& one, const Fix& other) {
    return one.telemetry.ignition && !other.telemetry.ignition;
}

struct DeviceChoice {
    /// The source of the fixes that the unit follows at the end.
    UnitId followed = 0;
    /// The devices that are somewhere else than the followed one.
    std::set<UnitId> apart;
};

/// Makes one track from the believed fixes of several devices, by giving Quality::other_device to all but
/// those of one device at a time. The fixes are in order. `start` is the state before the first of them.
DeviceChoice choose_devices(std::span<Fix> fixes, DeviceChoice start, Mobility mobility, const Rules& rules);

}  // namespace didban::fleet
