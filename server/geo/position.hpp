#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <vector>

#include "util/error.hpp"

namespace didban {

/// An angle in units of 1e-7 degree. The limit makes latitude and longitude different types.
template <int Limit>
struct Coordinate {
    std::int32_t e7 = 0;

    /// Converts from degrees. Throws InputError if the value is outside -Limit to Limit.
    static Coordinate degrees(double value) {
        if (!(std::abs(value) <= Limit)) {
            refuse("{0} {1} is outside -{2} to {2}", Limit == 90 ? "latitude" : "longitude", value, Limit);
        }
        return {static_cast<std::int32_t>(std::lround(value * 1e7))};
    }

    double degrees() const { return e7 / 1e7; }
    auto operator<=>(const Coordinate&) const = default;
};

using Latitude = Coordinate<90>;
using Longitude = Coordinate<180>;

/// A point on WGS 84.
struct Position {
    Latitude lat;
    Longitude lon;

    auto operator<=>(const Position&) const = default;
};

/// A rectangle that includes its edges. A new box is empty. A box never crosses the antimeridian.
struct Box {
    Latitude south{std::numeric_limits<std::int32_t>::max()};
    Longitude west{std::numeric_limits<std::int32_t>::max()};
    Latitude north{std::numeric_limits<std::int32_t>::min()};
    Longitude east{std::numeric_limits<std::int32_t>::min()};

    void extend(Position point) {
        south = std::min(south, point.lat);
        north = std::max(north, point.lat);
        west = std::min(west, point.lon);
        east = std::max(east, point.lon);
    }

    bool contains(Position point) const {
        return south <= point.lat && point.lat <= north && west <= point.lon && point.lon <= east;
    }

    bool intersects(const Box& other) const {
        return south <= other.north && other.south <= north && west <= other.east && other.west <= east;
    }
};

using Line = std::vector<Position>;

/// A list of closed rings. The outer ring comes first and runs anticlockwise. The holes follow and run
/// clockwise.
using Polygon = std::vector<Line>;
using MultiPolygon = std::vector<Polygon>;

}  // namespace didban
