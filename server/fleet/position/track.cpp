#include "fleet/position/track.hpp"

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

constexpr double standing_kmh = 2;

/// How far a fix must be from the last counted one to be movement.
double wander_m(const Fix& fix) {
    const std::optional<double> speed = fix.speed_kmh.value();
    if (!speed) {
        return 15;
    }
    return *speed < standing_kmh ? 50 : 0;
}

}  // namespace

double Odometer::advance(const Fix& fix) {
    const Position from = counted_to_.value_or(fix.position);
    const bool moved = rough_distance_m(from, fix.position) > wander_m(fix);
    counted_to_ = moved ? fix.position : from;
    return moved ? distance_m(from, fix.position) : 0;
}

}  // namespace didban::fleet
