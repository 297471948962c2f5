#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "fleet/fleet_repository.hpp"
#include "geo/mobility.hpp"

namespace didban::fleet {

/// A condition is a stored fact about a unit, which holds until something ends it. The names are stored.
namespace condition {
inline constexpr std::string_view silent = "silent";
inline constexpr std::string_view speeding = "speeding";
inline constexpr std::string_view spoofed = "spoofed";
/// A device sends Tehran's time as UTC. It is set on the device's own entry.
inline constexpr std::string_view clock_ahead = "clock_ahead";
/// The next fixes may still change the verdict on the last ones.
inline constexpr std::string_view unconfirmed = "unconfirmed";

// These are followed by a value.

/// The layer and the code of a geofence that the unit is in.
inline constexpr std::string_view inside = "in/";
/// The id of one of the unit's devices that is somewhere else than the followed one.
inline constexpr std::string_view device_apart = "device_apart/";
/// The seconds by which a device's clock is taken to be ahead, a slash, and the estimate before that.
inline constexpr std::string_view clock_offset = "clock_offset/";
}  // namespace condition

struct Unit : UnitRecord {
    Mobility mobility = Mobility::unknown;

    bool is(std::string_view condition) const {
        return std::ranges::find(conditions, condition) != conditions.end();
    }

    /// Returns false if nothing changed.
    bool set(std::string_view condition, bool holds, FleetRepository& repository) {
        if (is(condition) == holds) {
            return false;
        }
        repository.set_condition(id, condition, holds);
        if (holds) {
            conditions.emplace_back(condition);
        } else {
            std::erase(conditions, condition);
        }
        return true;
    }
};

/// How a report reached Didban.
struct Arrival {
    enum Route {
        live,
        /// It waited in the broker, for longer than a fix without a time can be trusted.
        delayed,
        /// The broker kept it from some earlier moment.
        retained,
        file
    };

    Time received;
    Route route = live;
    /// A delayed message reached the broker at some moment after this.
    Time waiting_since = earliest_time;

    /// True if the tracker itself is speaking, so that it counts as heard and may cause events.
    bool is_news() const { return route == live || route == delayed; }
};

}  // namespace didban::fleet
