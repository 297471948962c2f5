#include "api/routes.hpp"
#include "codes/persian.hpp"
#include "decode/position_text.hpp"
#include "registry/numbers.hpp"
#include "services/places/place_service.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

std::size_t place_limit(const http::Request& request) {
    const std::string text = request.parameter("limit").value_or("");
    if (text.empty()) {
        return places::usual_result_limit;
    }
    const std::int64_t limit = whole_number(normalize(text)).value_or(0);
    if (limit < 1) {
        refuse("limit must be a whole number from 1 to {}, and is '{}'", places::largest_result_limit,
               printable(text));
    }
    return std::min(static_cast<std::size_t>(limit), places::largest_result_limit);
}

http::Response answer_places(const http::Request& request, const Services& services) {
    const std::vector<std::string> known{"q", "near", "limit", "lat", "lon"};
    for (const auto& [name, value] : request.query) {
        if (std::ranges::find(known, name) == known.end()) {
            refuse("'{}' is not known here; {}", printable(name), suggest(name, known));
        }
    }
    const std::optional<std::string> text = request.parameter("q");
    const std::optional<std::string> lat = request.parameter("lat");
    const std::optional<std::string> lon = request.parameter("lon");
    if (text && !lat && !lon) {
        places::Query query{.text = *text, .limit = place_limit(request)};
        if (const std::string near = request.parameter("near").value_or(""); !near.empty()) {
            query.view = decode::parse_lat_lon(near);
        }
        return {.body = services::places_json(services.places.find(query))};
    }
    if (text || !lat || !lon) {
        refuse(
            "give q to find a place, with near=LAT,LON to prefer an area; or give lat and lon to describe a "
            "point");
    }
    const Position point{Latitude::degrees(registry::parse_degrees(*lat, "NS")),
                         Longitude::degrees(registry::parse_degrees(*lon, "EW"))};
    return {.body = services::places_json(services.places.describe(point, place_limit(request)))};
}

}  // namespace

std::vector<Route> place_routes() {
    return {{"GET", "/api/v1/places", answer_places}};
}

}  // namespace didban::api
