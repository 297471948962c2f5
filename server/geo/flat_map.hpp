#pragma once

#include <numbers>

#include "geo/position.hpp"

// This is plane geometry in metres, for shapes that are small enough to ignore the curve of the earth.
namespace didban::flat {

/// Metres in 1e-7 degree of latitude.
constexpr double north_scale = 0.0111;

inline double east_scale_at(Latitude lat) {
    return north_scale * std::max(0.01, std::cos(lat.degrees() * std::numbers::pi / 180));
}

struct Vector {
    double x = 0;
    double y = 0;

    Vector operator-(Vector other) const { return {x - other.x, y - other.y}; }
    double dot(Vector other) const { return x * other.x + y * other.y; }
    double cross(Vector other) const { return x * other.y - y * other.x; }
    double length() const { return std::sqrt(dot(*this)); }
};

/// Turns positions into metres east and north of an origin, and back.
class FlatMap {
public:
    explicit FlatMap(Position origin) : origin_(origin), east_scale_(east_scale_at(origin.lat)) {}

    Vector operator()(Position point) const {
        return {(static_cast<double>(point.lon.e7) - origin_.lon.e7) * east_scale_,
                (static_cast<double>(point.lat.e7) - origin_.lat.e7) * north_scale};
    }

    Position position(Vector point) const {
        const double lat = std::clamp(origin_.lat.e7 + point.y / north_scale, -90e7, 90e7);
        const double lon = std::clamp(origin_.lon.e7 + point.x / east_scale_, -180e7, 180e7);
        return {{static_cast<std::int32_t>(std::lround(lat))}, {static_cast<std::int32_t>(std::lround(lon))}};
    }

private:
    Position origin_;
    double east_scale_;
};

struct Edge {
    Vector from;
    Vector to;

    Vector at(double fraction) const {
        return {from.x + (to.x - from.x) * fraction, from.y + (to.y - from.y) * fraction};
    }

    Vector nearest(Vector point) const {
        const Vector along = to - from;
        return at(std::clamp((point - from).dot(along) / std::max(along.dot(along), 1e-9), 0.0, 1.0));
    }

    /// Whether the bounds of the two edges are within a distance of each other.
    bool is_within(const Edge& other, double metres) const {
        return std::min(from.x, to.x) - metres <= std::max(other.from.x, other.to.x) &&
               std::max(from.x, to.x) + metres >= std::min(other.from.x, other.to.x) &&
               std::min(from.y, to.y) - metres <= std::max(other.from.y, other.to.y) &&
               std::max(from.y, to.y) + metres >= std::min(other.from.y, other.to.y);
    }
};

}  // namespace didban::flat
