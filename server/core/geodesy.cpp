#include "core/geodesy.hpp"

#include <geodesic.h>

#include <numbers>

namespace didban {
namespace {

constexpr double equator_radius_m = 6378137;
constexpr double flattening = 1 / 298.257223563;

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
    constexpr double radians = std::numbers::pi / 180;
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

}  // namespace didban
