#pragma once

#include <vector>

#include "geo/position.hpp"
#include "random.hpp"

namespace didban::bench {

inline constexpr int day_s = 86'400;

/// Metres east and north of the centre of the made-up town.
struct Point {
    double east = 0;
    double north = 0;

    Position position() const;
    double metres_to(Point other) const { return std::hypot(east - other.east, north - other.north); }
    Point moved(double metres, double radians) const {
        return {east + metres * std::sin(radians), north + metres * std::cos(radians)};
    }
};

struct Moment {
    Point point;
    double metres_a_second = 0;
    bool is_in_tunnel = false;
};

/// What one vehicle really did.
struct Vehicle {
    Point station;
    /// One for each second of the day.
    std::vector<Moment> moments;
    double metres = 0;
};

/// Returns a day of four vehicles at each of five stations. They drive along a grid of streets to incidents,
/// alone or several together, and back. One at each station never moves.
std::vector<Vehicle> make_vehicles(Random& random);

}  // namespace didban::bench
