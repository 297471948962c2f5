#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geo/position.hpp"

namespace didban {

/// One of the few coordinate systems that are served over HTTP. Only one thread may use each object.
class Projection {
public:
    /// Two coordinates, in the system's own order of axes.
    using Point = std::array<double, 2>;

    /// Returns the OGC addresses of the systems: CRS84 first, then EPSG:4326, web Mercator and Iran's UTM
    /// zones.
    static const std::vector<std::string>& uris();

    /// Throws InputError if `uri` is not one of uris().
    explicit Projection(std::string_view uri);
    ~Projection();

    /// Returns the position in this system. The coordinates are infinite if the system cannot show it.
    Point project(Position position) const;

    /// The reverse of project(). Throws InputError for coordinates that are no place on earth.
    Position unproject(Point point) const;

    /// Returns which of a point's two coordinates is the longitude, or nothing if they are in metres.
    std::optional<std::size_t> longitude_axis() const;

    /// Returns a box in degrees that holds the whole of a box in this system.
    Box cover(Point least, Point most) const;

private:
    struct Operation;
    std::unique_ptr<Operation> operation_;
    bool latitude_first_ = false;
};

}  // namespace didban
