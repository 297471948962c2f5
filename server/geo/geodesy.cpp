#include "geo/geodesy.hpp"

#include <geodesic.h>

#include <numbers>

namespace didban {
namespace {

constexpr double equator_radius_m = 6378137;
constexpr double flattening = 1 / 298.257223563;
constexpr double radians = std::numbers::pi / 180;

/// The offset from some origin, in units of 1e-7 degree.
struct Offset {
    double east;
    double north;
};

template <typename Take>
void for_each_edge(const Polygon& polygon, Position origin, Take take) {
    const auto offset = [&](Position point) {
        return Offset{static_cast<double>(point.lon.e7) - origin.lon.e7,
                      static_cast<double>(point.lat.e7) - origin.lat.e7};
    };
    for (const Line& ring : polygon) {
        for (std::size_t end = 1; end < ring.size(); ++end) {
            take(offset(ring[end - 1]), offset(ring[end]));
        }
    }
}

const geod_geodesic* wgs84() {
    static const geod_geodesic ellipsoid = [] {
        geod_geodesic made{};
        geod_init(&made, equator_radius_m, flattening);
        return made;
    }();
    return &ellipsoid;
}

}  // namespace

double distance_m(Position from, Position to) {
    double metres = 0;
    geod_inverse(wgs84(), from.lat.degrees(), from.lon.degrees(), to.lat.degrees(), to.lon.degrees(), &metres,
                 nullptr, nullptr);
    return metres;
}

double rough_distance_m(Position from, Position to) {
    const double north = to.lat.degrees() - from.lat.degrees();
    const double east = to.lon.degrees() - from.lon.degrees();
    if (std::abs(north) + std::abs(east) > 0.5) {
        return distance_m(from, to);
    }
    constexpr double eccentricity2 = flattening * (2 - flattening);
    const double cosine = std::cos((from.lat.degrees() + north / 2) * radians);
    const double curvature = 1 / (1 - eccentricity2 * (1 - cosine * cosine));
    const double x = east * cosine;
    const double y = north * curvature * (1 - eccentricity2);
    return equator_radius_m * radians * std::sqrt(curvature * (x * x + y * y));
}

double bearing(Position from, Position to) {
    double azimuth = 0;
    geod_inverse(wgs84(), from.lat.degrees(), from.lon.degrees(), to.lat.degrees(), to.lon.degrees(), nullptr,
                 &azimuth, nullptr);
    return azimuth < 0 ? azimuth + 360 : azimuth;
}

Position travel(Position from, double bearing, double metres) {
    double lat = 0;
    double lon = 0;
    geod_direct(wgs84(), from.lat.degrees(), from.lon.degrees(), bearing, metres, &lat, &lon, nullptr);
    return {Latitude::degrees(lat), Longitude::degrees(lon)};
}

Position between(Position from, Position to, double fraction) {
    const auto part = [&](double start, double end) {
        return static_cast<std::int32_t>(std::llround(start + (end - start) * fraction));
    };
    return {{part(from.lat.e7, to.lat.e7)}, {part(from.lon.e7, to.lon.e7)}};
}

Box box_around(Position centre, double radius_m) {
    Box box;
    for (const double direction : {0, 90, 180, 270}) {
        box.extend(travel(centre, direction, radius_m + 1));
    }
    return box;
}

bool crosses(const Box& box, Position a, Position b) {
    Box extent;
    extent.extend(a);
    extent.extend(b);
    if (!box.intersects(extent)) {
        return false;
    }
    const auto side = [&](Latitude lat, Longitude lon) {
        return (b.lon.degrees() - a.lon.degrees()) * (lat.degrees() - a.lat.degrees()) -
               (b.lat.degrees() - a.lat.degrees()) * (lon.degrees() - a.lon.degrees());
    };
    const auto [least, most] = std::minmax({side(box.south, box.west), side(box.south, box.east),
                                            side(box.north, box.west), side(box.north, box.east)});
    return least <= 0 && most >= 0;
}

bool crosses(const Box& box, const Line& line) {
    return std::ranges::adjacent_find(line, [&](Position a, Position b) { return crosses(box, a, b); }) !=
           line.end();
}

void orient(Polygon& polygon) {
    for (Line& ring : polygon) {
        double area = 0;
        for_each_edge({ring}, ring.at(0),
                      [&](Offset a, Offset b) { area += a.east * b.north - b.east * a.north; });
        if ((area > 0) != (&ring == polygon.data())) {
            std::ranges::reverse(ring);
        }
    }
}

bool contains(const MultiPolygon& area, Position point) {
    return std::ranges::any_of(area, [&](const Polygon& polygon) {
        bool inside = false;
        for_each_edge(polygon, point, [&](Offset a, Offset b) {
            inside ^= (a.north > 0) != (b.north > 0) &&
                      a.east - a.north * (b.east - a.east) / (b.north - a.north) > 0;
        });
        return inside;
    });
}

double distance_to_edge_m(const MultiPolygon& area, Position point) {
    const double east_scale = std::cos(point.lat.degrees() * radians);
    double least = INFINITY;
    for (const Polygon& polygon : area) {
        for_each_edge(polygon, point, [&](Offset a, Offset b) {
            const double x = a.east * east_scale;
            const double dx = b.east * east_scale - x;
            const double dy = b.north - a.north;
            const double along =
                std::clamp(-(x * dx + a.north * dy) / std::max(dx * dx + dy * dy, 1.0), 0.0, 1.0);
            least = std::min(least, std::hypot(x + along * dx, a.north + along * dy));
        });
    }
    return least / 1e7 * radians * equator_radius_m;
}

}  // namespace didban
