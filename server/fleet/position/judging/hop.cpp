#include "fleet/position/judging/hop.hpp"

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// A dispatcher who places a unit by hand may be this many metres out.
constexpr double manual_scatter_m = 3000;

/// A fix without a time may have been on its way for this long.
constexpr Duration untimed_leeway = 1min;

/// In m/s². A loaded engine or ambulance does much less.
constexpr double hardest_acceleration = 3;

/// Average speeds in a straight line, from a standstill. A tracker with no speed may have been under way
/// already, so it is allowed more.
constexpr double unlikely_kmh = 85;
constexpr double implausible_kmh = 110;
constexpr double unknown_speed_factor = 1.4;

/// A first fix with no speed is doubted if the next one needs this average speed.
constexpr double cold_start_kmh = 90;

/// After a longer silence the unit may have been on a motorway, so those two speeds do not apply.
constexpr Duration longest_town_drive = 15min;

double uncertainty_m(const Fix& fix) {
    return fix.quality == Quality::manual ? manual_scatter_m : fix.accuracy_m.value().value_or(0);
}

/// Grades a hop that is within the unit's top speed. `metres` is the part of it that scatter does not
/// explain.
Hop grade_ground_hop(const Fix* before, const Fix& from, const Fix& to, double metres, const Rules& rules) {
    const Duration elapsed = to.time - from.time;
    if (elapsed > longest_town_drive) {
        return Hop::unseen;
    }

    // Some trackers say zero while they move, so the step before counts as well as the reported speed.
    std::optional<double> start_kmh = from.speed_kmh.value();
    bool was_standing = says_standing(from);
    if (before != nullptr && from.time - before->time <= rules.track_gap) {
        const bool stayed = rough_distance_m(before->position, from.position) <= scatter_m / 3;
        if (!start_kmh || (was_standing && says_standing(*before) && !stayed)) {
            start_kmh = measured_kmh(*before, from);
            was_standing = stayed && *start_kmh < driving_kmh / 3;
        }
    }

    const double seconds = std::max(to_seconds(elapsed), 1e-3);
    const double average_kmh = metres / seconds * 3.6;
    if (start_kmh) {
        // The fastest way between two known speeds is to accelerate for half of the time, and to brake for
        // the other half.
        const double gain_kmh = hardest_acceleration * seconds * 3.6;
        const std::optional<double> end_kmh = to.speed_kmh.value();
        const double most_kmh = end_kmh ? std::max(*start_kmh, (*start_kmh + *end_kmh) / 2) + gain_kmh / 4
                                        : *start_kmh + gain_kmh / 2;
        if (average_kmh > most_kmh) {
            return Hop::implausible;
        }
    }

    if (was_standing) {
        const double factor = to.speed_kmh.known() ? 1 : unknown_speed_factor;
        const double reported_kmh = to.speed_kmh.value().value_or(0);
        if (average_kmh > std::max(implausible_kmh * factor, reported_kmh * 1.2)) {
            return Hop::implausible;
        }
        if (reported_kmh < standing_kmh) {
            return average_kmh > unlikely_kmh * factor ? Hop::unlikely : Hop::unseen;
        }
    }
    // With nothing before it and no speed, the first fix may be a cold start.
    if (!start_kmh && average_kmh > cold_start_kmh) {
        return Hop::unlikely;
    }
    return elapsed > rules.track_gap ? Hop::unseen : Hop::ordinary;
}

}  // namespace

double fastest_kmh(Mobility mobility, const Rules& rules) {
    switch (mobility) {
        case Mobility::ground: return rules.fastest_ground_kmh;
        case Mobility::water: return rules.fastest_water_kmh;
        default: return rules.fastest_air_kmh;
    }
}

double measured_kmh(const Fix& from, const Fix& to) {
    return rough_distance_m(from.position, to.position) * 3.6 /
           std::max(std::abs(to_seconds(to.time - from.time)), 1.0);
}

bool says_standing(const Fix& fix) {
    return fix.speed_kmh.known() && *fix.speed_kmh.value() < standing_kmh;
}

Fix with_real_speed(const std::optional<Fix>& previous, Fix fix) {
    const bool lacks_speed =
        !fix.speed_kmh.known() || (previous && says_standing(*previous) && says_standing(fix));
    // Over a longer time the unit may well have driven and stopped again.
    if (lacks_speed && previous && !fix.is_untimed && previous->quality != Quality::manual &&
        fix.time - previous->time <= 30s &&
        (rough_distance_m(previous->position, fix.position) > scatter_m / 10 ||
         measured_kmh(*previous, fix) > arriving_kmh)) {
        fix.speed_kmh = Reading::of(measured_kmh(*previous, fix));
    }
    return fix;
}

Hop grade_hop(const Fix* before, const Fix& from, const Fix& to, Mobility mobility, const Rules& rules) {
    const double metres =
        rough_distance_m(from.position, to.position) - scatter_m - uncertainty_m(from) - uncertainty_m(to);
    if (metres <= 0) {
        return Hop::ordinary;
    }

    double top_kmh = fastest_kmh(mobility, rules);
    if (mobility == Mobility::unknown) {
        // An unassigned device is taken to be on the ground, unless its own speed says otherwise.
        const double reported_kmh = std::max(from.speed_kmh.value(), to.speed_kmh.value()).value_or(0);
        top_kmh = std::max(rules.fastest_ground_kmh, std::min(top_kmh, reported_kmh * 1.5));
    }
    const bool is_timed = !from.is_untimed && !to.is_untimed;
    const Duration elapsed = std::chrono::abs(to.time - from.time) + (is_timed ? 0s : untimed_leeway);
    if (metres > top_kmh / 3.6 * to_seconds(elapsed)) {
        return Hop::impossible;
    }
    if (!is_timed || mobility == Mobility::air || from.quality == Quality::manual) {
        return elapsed > rules.track_gap ? Hop::unseen : Hop::ordinary;
    }
    return grade_ground_hop(before, from, to, metres, rules);
}

}  // namespace didban::fleet
