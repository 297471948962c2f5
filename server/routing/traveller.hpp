#pragma once

#include <optional>

#include "geo/mobility.hpp"
#include "geo/position.hpp"
#include "routing/vehicle_size.hpp"

namespace didban::routing {

/// A unit, or a station, at one end of a journey.
struct Traveller {
    Position position;
    /// The seconds from the alarm until it starts to move.
    double turnout_s = 0;
    Mobility mobility = Mobility::ground;
    /// It is given only while the unit moves, and decides which way the unit is facing on the road.
    std::optional<double> heading;
    /// False when nobody knows where the unit is. `position` then means nothing.
    bool has_position = true;
    VehicleSize size = light_vehicle;
    /// True if it has already set out on this run. Only the second half of the fixed part is then left.
    bool is_under_way = false;
};

}  // namespace didban::routing
