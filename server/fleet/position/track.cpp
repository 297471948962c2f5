#include "fleet/position/track.hpp"

#include "fleet/position/judging/hop.hpp"
#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

/// A standing unit has set off once it is this far from where it stood, or twice its fix's accuracy if that
/// is more.
constexpr double setting_off_m = 50;

/// A speed below this ends a drive at once.
constexpr double stopped_kmh = 2;

/// With no certain speed, a unit under way counts its steps from this length, and has stopped if it makes
/// none for this long.
constexpr double shortest_step_m = 15;
constexpr Duration longest_step = std::chrono::seconds(30);

}  // namespace

double Odometer::advance(const Fix& fix) {
    if (!counted_to_) {
        counted_to_ = centre_ = fix.position;
    }
    const double metres = rough_distance_m(centre_, fix.position);
    is_under_way_ &=
        fix.speed_kmh.value().value_or(stopped_kmh) >= stopped_kmh && fix.time - counted_at_ <= longest_step;

    double least_m = std::max(setting_off_m, 2 * fix.accuracy_m.value().value_or(0));
    if (fix.speed_kmh.value() >= standing_kmh) {
        least_m = 0;
    } else if (is_under_way_) {
        least_m = shortest_step_m;
    }
    if (metres <= least_m) {
        if (!is_under_way_) {
            stay(fix.position);
        }
        return 0;
    }
    const Position from = *counted_to_;
    counted_to_ = centre_ = fix.position;
    counted_at_ = fix.time;
    is_under_way_ = true;
    standing_fixes_ = 1;
    return distance_m(from, fix.position);
}

void Odometer::stay(Position position) {
    // The weight has a floor, so that the mean follows a receiver that drifts over hours.
    standing_fixes_ = std::min(standing_fixes_ + 1, 1000);
    centre_ = between(centre_, position, 1.0 / standing_fixes_);
}

}  // namespace didban::fleet
