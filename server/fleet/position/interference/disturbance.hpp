#pragma once

#include "fleet/position/fix.hpp"
#include "geo/geodesy.hpp"

namespace didban::fleet {

/// The numbers are stored.
enum class DisturbanceKind {
    /// One unit has jumped to a place. It is evidence of spoofing once others do the same.
    jump = 0,
    spoofed_area = 1,
    jammed_area = 2,
    /// A spoofed area that a dispatcher has called a false alarm.
    dismissed_area = 3,
    /// One unit has had fixes in a spoofed area.
    spoofed_unit = 4
};

/// What is known of a unit's jump, beyond where it landed.
struct JumpEvidence {
    Position origin;
    /// How many fixes had shown the unit at the origin.
    int origin_fixes = 0;
    /// The unit cannot have driven there, even if its receiver was only repeating an old position.
    bool is_impossible = false;
    /// More than one fix has come from the new place.
    bool has_lasted = false;

    bool operator==(const JumpEvidence&) const = default;
};

/// A stored fact about spoofing or jamming.
struct Disturbance {
    DisturbanceKind kind = DisturbanceKind::jump;
    /// It is 0 for an area.
    UnitId unit = 0;
    /// From the time of the first fix concerned, to the last time that there was news of it.
    Period period;
    Position position;
    double radius_m = 0;
    /// Only a jump has this.
    JumpEvidence evidence;

    bool operator==(const Disturbance&) const = default;

    bool holds(Position point) const { return rough_distance_m(position, point) <= radius_m; }

    /// A false position that goes round a circle may leave the area for a while, but stays this near to it.
    bool is_near(Position point) const { return rough_distance_m(position, point) <= 2 * radius_m; }
};

/// An area that has been quiet for this long is over, and raises a new alert if it comes back.
inline constexpr Duration interference_episode = std::chrono::hours(1);

/// Units that jump to one place within this time of each other have jumped together.
inline constexpr Duration jump_coincidence = std::chrono::minutes(10);

}  // namespace didban::fleet
