#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>
#include <tuple>
#include <vector>

#include "geo/position.hpp"
#include "util/time.hpp"

namespace didban::fleet {

using UnitId = std::uint32_t;

/// The numbers are stored: add to them, and never change one.
enum class Quality : std::uint8_t {
    good = 0,
    week_rollover = 1,
    clock_offset = 2,
    /// The first fix believed after a jump; no line joins it to the fix before.
    recovered = 3,
    /// The first fix after a long tunnel. A line joins it to the fix before, in spite of the gap.
    bridged = 4,
    /// A believed fix of a device that the unit was not following at that time. It is in the device's own
    /// track only.
    other_device = 14,
    manual = 15,
    // From here on a fix is suspect.
    future = 16,
    clock_ahead = 17,
    clock_unset = 18,
    time_unknown = 19,
    jump = 20,
    outvoted = 21,
    interference = 22,
    too_fast = 23,
    inaccurate = 24,
    simulated = 25,
    estimated = 26,
    /// The receiver repeated its last position while the vehicle drove on, as some do in a tunnel.
    frozen = 27,
    /// Not stored as a fix: the tracker was heard, and had no position.
    no_fix = 63
};

inline constexpr Duration longest_tunnel = std::chrono::minutes(20);

constexpr bool is_suspect(Quality quality) {
    return quality > Quality::manual;
}

/// True for a fix that is part of its unit's track.
constexpr bool is_trusted(Quality quality) {
    return quality < Quality::other_device;
}

/// True for a fix that the unit's marker may stand on.
constexpr bool places_unit(Quality quality) {
    return is_trusted(quality) || quality == Quality::manual;
}

/// Returns good, corrected, manual, suspect or no_fix.
std::string_view grade_of(Quality quality);

/// Returns why a fix is corrected, suspect or out of its unit's track. It is empty for any other fix.
std::string_view reason_of(Quality quality);

/// A speed, heading, altitude or accuracy in hundredths of its unit, or unknown.
struct Reading {
    static constexpr std::int32_t unknown = std::numeric_limits<std::int32_t>::min();
    std::int32_t hundredths = unknown;

    /// The value must be within 2e7 of zero.
    static Reading of(std::optional<double> value) {
        return {value ? static_cast<std::int32_t>(std::lround(*value * 100)) : unknown};
    }

    bool known() const { return hundredths != unknown; }
    std::optional<double> value() const { return known() ? std::optional(hundredths / 100.0) : std::nullopt; }
    bool operator==(const Reading&) const = default;
};

/// What a tracker says about its vehicle and itself.
struct Telemetry {
    std::optional<bool> ignition;
    std::optional<std::uint8_t> battery_percent;

    /// Takes the values that `newer` has, and keeps the others.
    void update(const Telemetry& newer) {
        if (newer.ignition) {
            ignition = newer.ignition;
        }
        if (newer.battery_percent) {
            battery_percent = newer.battery_percent;
        }
    }

    bool operator==(const Telemetry&) const = default;
};

struct Fix {
    /// The time at which it was taken, after any correction of the tracker's clock.
    Time time;
    Position position;
    Reading speed_kmh;
    Reading heading;
    Reading altitude_m;
    Reading accuracy_m;
    /// The bound device that sent it, or 0 when it came under its unit's own code.
    UnitId source = 0;
    Quality quality = Quality::good;
    /// The tracker sent no time, so `time` is that of the message's arrival.
    bool is_untimed = false;
    Telemetry telemetry;
    /// The seconds that were taken off the time as sent.
    std::int32_t clock_ahead_s = 0;

    Time sent_time() const { return time + std::chrono::seconds(clock_ahead_s); }

    bool operator==(const Fix&) const = default;
};

/// The order of a track. Two fixes of a unit are the same one when neither comes before the other.
inline bool comes_before(const Fix& left, const Fix& right) {
    return std::tie(left.time, left.position) < std::tie(right.time, right.position);
}

/// Puts the fix in its place among ordered fixes, replacing an earlier version of it.
void insert_fix(std::vector<Fix>& fixes, const Fix& fix);

/// Both are ordered. Where both hold a fix, the version in `newer` wins.
std::vector<Fix> merge_fixes(const std::vector<Fix>& older, const std::vector<Fix>& newer);

}  // namespace didban::fleet
