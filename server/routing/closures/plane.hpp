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
          east_m_(north_m * std::max(0.1, std::cos(origin.lat.degrees() * std::numbers::pi / 180))) {}

    PlanePoint project(Position point) const {
        return {(point.lon.degrees() - origin_.lon.degrees()) * east_m_,
                (point.lat.degrees() - origin_.lat.degrees()) * north_m};
    }

    Position position(PlanePoint point) const {
        return {Latitude::degrees(origin_.lat.degrees() + point.y / north_m),
                Longitude::degrees(origin_.lon.degrees() + point.x / east_m_)};
    }

private:
    /// These are the metres in a degree.
    static constexpr double north_m = 111'190;

    Position origin_;
    double east_m_;
};

}  // namespace didban::routing
