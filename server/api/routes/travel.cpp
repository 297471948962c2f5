// Routes between two points, and closures of roads.
#include "api/served_layer.hpp"
#include "codes/calendar.hpp"
#include "decode/json/json.hpp"
#include "decode/position_text.hpp"
#include "dispatch/call.hpp"
#include "registry/numbers.hpp"
#include "services/travel/closures.hpp"
#include "services/travel/route.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::size_t most_closure_text_bytes = 1000;

/// Runs `read`, and puts the name of the parameter or member in front of its refusal.
template <typename Read>
auto reading(std::string_view name, Read read) {
    try {
        return read();
    } catch (const InputError& error) {
        refuse("{}: {}", name, error.what());
    }
}

/// A misspelt name is refused, because ignoring it would quietly give another answer.
void expect_name(std::string_view name, const std::vector<std::string>& names) {
    if (std::ranges::find(names, name) == names.end()) {
        refuse("'{}' is not taken here; {}", printable(name), suggest(name, names));
    }
}

Position route_end(const http::Request& request, const char* name) {
    const std::optional<std::string> text = request.parameter(name);
    if (!text) {
        refuse("a route needs from=LAT,LON and to=LAT,LON");
    }
    return reading(name, [&] {
        const Position point = decode::parse_lat_lon(*text);
        return dispatch::incident_place(point.lat.degrees(), point.lon.degrees());
    });
}

http::Response show_route(const http::Request& request, const Services& services) {
    for (const auto& [name, value] : request.query) {
        expect_name(name, {"from", "to", "at", "unit", "height_m", "width_m", "weight_t", "_"});
    }
    services::RouteRequest wanted{route_end(request, "from"), route_end(request, "to"), clock_now(),
                                  request.parameter("unit").value_or("")};
    if (const std::string at = request.parameter("at").value_or(""); !at.empty()) {
        wanted.at = reading("at", [&] { return parse_time(at).time; });
    }
    for (const char* measure : {"height_m", "width_m", "weight_t"}) {
        if (const std::optional<std::string> text = request.parameter(measure)) {
            wanted.measures.emplace_back(
                measure, reading(measure, [&] { return registry::parse_quantity(*text, measure, ""); }));
        }
    }
    return {.headers = {{"Cache-Control", "no-store"}},
            .body = services::to_json(services::find_route(services.workspace, wanted))};
}

decode::Json closure_body(decode::JsonParser& parser, const http::Request& request,
                          const std::vector<std::string>& names) {
    const decode::Json body = parser.parse(request.body);
    if (!body.is_object()) {
        refuse("the body must be a JSON object");
    }
    body.for_each([&](std::string_view name, decode::Json) { expect_name(name, names); });
    return body;
}

std::string closure_text(decode::Json body, const char* name) {
    const std::optional<std::string> text = body[name].is_blank() ? "" : body[name].label();
    if (!text || text->size() > most_closure_text_bytes || text->find('\0') != std::string::npos) {
        refuse("{} must be text of at most {} bytes", name, most_closure_text_bytes);
    }
    return std::string(trim(*text));
}

services::ClosureTerms closure_terms(decode::Json body) {
    services::ClosureTerms terms;
    terms.from = reading("from", [&]() -> std::optional<Time> {
        // A date alone means the start of that day.
        if (const auto text = body["from"].text(); text && !body["from"].is_blank()) {
            return parse_time(*text).time;
        }
        return body["from"].time(tehran);
    });
    if (body["to"].exists()) {
        terms.to.emplace(reading("to", [&]() -> std::optional<Time> {
            // A date alone includes that whole day.
            if (const auto text = body["to"].text(); text && !body["to"].is_blank()) {
                return parse_time(*text).end;
            }
            return body["to"].time(tehran);
        }));
    }
    if (body["reason"].exists()) {
        terms.reason = closure_text(body, "reason");
    }
    return terms;
}

services::ClosurePlace closure_place(decode::Json body) {
    services::ClosurePlace place{.street = closure_text(body, "street"),
                                 .radius_m = body["radius_m"].number("radius_m")};
    const std::optional<double> lat = body["lat"].number("lat");
    const std::optional<double> lon = body["lon"].number("lon");
    if (lat.has_value() != lon.has_value() || (lat && !body["geometry"].is_blank())) {
        refuse("give both lat and lon, or a geometry instead of them");
    }
    if (lat) {
        place.shape = Position{Latitude::degrees(*lat), Longitude::degrees(*lon)};
    } else if (!body["geometry"].is_blank()) {
        place.shape = decode::read_json_shape(body["geometry"]);
    }
    return place;
}

http::Response list_closures(const http::Request& request, const Services& services) {
    return stream_layer(layers::find_layer("closures"), request.query, services);
}

http::Response add_closure(const http::Request& request, const Services& services) {
    decode::JsonParser parser;
    const decode::Json body = closure_body(
        parser, request, {"geometry", "street", "lat", "lon", "radius_m", "from", "to", "reason"});
    const services::ClosureReport report =
        services::add_closure(services.workspace, closure_place(body), closure_terms(body), request.actor);
    return {.status = 201,
            .headers = {{"Location", fmt::format("/api/v1/closures/{}", report.closure.id)}},
            .body = services::to_json(report)};
}

http::Response show_closure(const http::Request& request, const Services& services) {
    return {.body = services::to_json(services::show_closure(services.workspace, request.segments[3]))};
}

http::Response change_closure(const http::Request& request, const Services& services) {
    decode::JsonParser parser;
    const services::ClosureTerms terms =
        closure_terms(closure_body(parser, request, {"from", "to", "reason"}));
    return {.body =
                services::to_json(services::change_closure(services.workspace, request.segments[3], terms))};
}

http::Response end_closure(const http::Request& request, const Services& services) {
    return {.body = services::to_json(services::end_closure(services.workspace, request.segments[3]))};
}

}  // namespace

std::vector<Route> travel_routes() {
    return {{"GET", "/api/v1/route", show_route},
            {"GET", "/api/v1/closures", list_closures},
            {"POST", "/api/v1/closures", add_closure, access::Role::dispatcher},
            {"GET", "/api/v1/closures/*", show_closure},
            {"PATCH", "/api/v1/closures/*", change_closure, access::Role::dispatcher},
            {"DELETE", "/api/v1/closures/*", end_closure, access::Role::dispatcher}};
}

}  // namespace didban::api
