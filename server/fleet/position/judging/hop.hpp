#pragma once

#include "fleet/rules.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// How well a vehicle's movement explains the step from one fix to a later one. Each grade is worse than the
/// one before.
enum class Hop {
    /// The unit stayed where it was, or was seen driving.
    ordinary,
    /// It is somewhere else without having been seen to drive: after a silence, or from a standstill.
    unseen,
    /// From a standstill, it would have had to drive faster than town traffic allows.
    unlikely,
    /// It would have had to accelerate or to drive harder than a vehicle does.
    implausible,
    /// It is beyond the unit's top speed.
    impossible
};

/// Receivers scatter by this many metres among tall buildings.
inline constexpr double scatter_m = 150;

/// A standing receiver may report up to this speed, from noise alone.
inline constexpr double standing_kmh = 10;

/// A speed of at least this means that a vehicle is driving, and is more than a person's walk.
inline constexpr double driving_kmh = 15;

/// Returns the top speed of a unit of that kind, in km/h.
double fastest_kmh(Mobility mobility, const Rules& rules);

/// Returns the average speed in a straight line between two fixes, in km/h.
double measured_kmh(const Fix& from, const Fix& to);

/// True if the fix has a speed, and a standing receiver could have given it.
bool says_standing(const Fix& fix);

/// Returns the fix with its measured speed, if the tracker gives no speed or keeps saying zero while it
/// moves.
Fix with_real_speed(const std::optional<Fix>& previous, Fix fix);

/// Grades the step from `from` to `to`. `before` is the fix before `from`, or null. It shows whether the unit
/// was moving.
Hop grade_hop(const Fix* before, const Fix& from, const Fix& to, Mobility mobility, const Rules& rules);

}  // namespace didban::fleet
