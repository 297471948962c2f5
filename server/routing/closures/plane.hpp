#pragma once

#include <numbers>

#include "geo/position.hpp"

namespace didban::routing {

/// Metres east and north.
struct PlanePoint {
    double x = 0;
    double y = 0;

    PlanePoint operator-(PlanePoint other) const { return {x - other.x, y - other.y}; }
    double dot(PlanePoint other) const { return x * other.x + y * other.y; }
    double cross(PlanePoint other) const { return x * other.y - y * other.x; }
    double length() const { return std::hypot(x, y); }
};

/// A flat map in metres around one point. It is exact enough within a city.
class LocalPlane {
public:
    explicit LocalPlane(Position origin)
        : origin_(origin),
          metres_per_degree_east_(metres_per_degree_north *
                                  std::max(0.1, std::cos(origin.lat.degrees() * std::numbers::pi / 180))) {}

    PlanePoint project(Position point) const {
        return {(point.lon.degrees() - origin_.lon.degrees()) * metres_per_degree_east_,
                (point.lat.degrees() - origin_.lat.degrees()) * metres_per_degree_north};
    }

    Position position(PlanePoint point) const {
        return {Latitude::degrees(origin_.lat.degrees() + point.y / metres_per_degree_north),
                Longitude::degrees(origin_.lon.degrees() + point.x / metres_per_degree_east_)};
    }

private:
    static constexpr double metres_per_degree_north = 111'190;

    Position origin_;
    double metres_per_degree_east_;
};

}  // namespace didban::routing
