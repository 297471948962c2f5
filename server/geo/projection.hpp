#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "geo/position.hpp"

namespace didban {

/// One of the few coordinate systems that are served over HTTP. For one thread.
class Projection {
public:
    /// In the system's own order of axes.
    using Point = std::array<double, 2>;

    /// The OGC addresses of the systems: CRS84 first, then EPSG:4326, web Mercator and Iran's UTM zones.
    static const std::vector<std::string>& uris();

    /// Throws InputError for any other.
    explicit Projection(std::string_view uri);
    ~Projection();

    /// Infinite where the system does not reach.
    Point project(Position position) const;

    /// A box in degrees that holds the whole of a box in this system.
    Box cover(Point least, Point most) const;

private:
    struct Operation;
    std::unique_ptr<Operation> operation_;
    bool latitude_first_ = false;
};

}  // namespace didban
