#include "geo/projection.hpp"

#include <proj.h>

#include "util/text.hpp"

namespace didban {
namespace {

constexpr std::string_view epsg = "http://www.opengis.net/def/crs/EPSG/0/";

}  // namespace

struct Projection::Operation {
    std::unique_ptr<PJ_CONTEXT, PJ_CONTEXT* (*)(PJ_CONTEXT*)> context{proj_context_create(),
                                                                      proj_context_destroy};
    std::unique_ptr<PJ, PJ* (*)(PJ*)> steps{nullptr, proj_destroy};
};

const std::vector<std::string>& Projection::uris() {
    static const std::vector<std::string> all = [] {
        std::vector<std::string> made{"http://www.opengis.net/def/crs/OGC/1.3/CRS84"};
        for (const int code : {4326, 3857, 32638, 32639, 32640, 32641}) {
            made.push_back(fmt::format("{}{}", epsg, code));
        }
        return made;
    }();
    return all;
}

Projection::Projection(std::string_view uri) {
    if (std::ranges::find(uris(), uri) == uris().end()) {
        refuse("'{}' is not served; choose from {}", printable(uri), join(uris(), ", "));
    }
    const std::string_view code = uri.substr(uri.rfind('/') + 1);
    latitude_first_ = code == "4326";
    if (code == "CRS84" || latitude_first_) {
        return;
    }
    // All are on WGS 84, so PROJ's database, which takes long to search, is not needed.
    operation_ = std::make_unique<Operation>();
    proj_log_level(operation_->context.get(), PJ_LOG_NONE);
    const std::string steps = fmt::format(
        "+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step +proj={} +ellps=WGS84",
        code == "3857" ? "webmerc" : fmt::format("utm +zone={}", code.substr(3)));
    operation_->steps.reset(proj_create(operation_->context.get(), steps.c_str()));
    if (!operation_->steps) {
        fail("PROJ cannot make {}", uri);
    }
}

Projection::~Projection() = default;

Projection::Point Projection::project(Position position) const {
    const double lat = position.lat.degrees();
    const double lon = position.lon.degrees();
    if (!operation_) {
        return latitude_first_ ? Point{lat, lon} : Point{lon, lat};
    }
    const PJ_XY metres = proj_trans(operation_->steps.get(), PJ_FWD, proj_coord(lon, lat, 0, 0)).xy;
    return {std::round(metres.x * 1000) / 1000, std::round(metres.y * 1000) / 1000};
}

Position Projection::unproject(Point point) const {
    if (operation_) {
        const PJ_XY degrees =
            proj_trans(operation_->steps.get(), PJ_INV, proj_coord(point[0], point[1], 0, 0)).xy;
        point = {degrees.x, degrees.y};
    } else if (latitude_first_) {
        std::swap(point[0], point[1]);
    }
    return {Latitude::degrees(point[1]), Longitude::degrees(point[0])};
}

std::optional<std::size_t> Projection::longitude_axis() const {
    if (operation_) {
        return std::nullopt;
    }
    return latitude_first_ ? 1 : 0;
}

Box Projection::cover(Point least, Point most) const {
    if (latitude_first_) {
        std::swap(least[0], least[1]);
        std::swap(most[0], most[1]);
    }
    constexpr int points_an_edge = 100;
    if (operation_ &&
        (proj_trans_bounds(operation_->context.get(), operation_->steps.get(), PJ_INV, least[0], least[1],
                           most[0], most[1], &least[0], &least[1], &most[0], &most[1], points_an_edge) == 0 ||
         !(least[0] <= most[0] && least[1] <= most[1]))) {
        least = {-180, -90};
        most = {180, 90};
    }
    const auto corner = [](Point point) {
        return Position{Latitude::degrees(std::clamp(point[1], -90.0, 90.0)),
                        Longitude::degrees(std::clamp(point[0], -180.0, 180.0))};
    };
    Box box;
    box.extend(corner(least));
    box.extend(corner(most));
    return box;
}

}  // namespace didban
