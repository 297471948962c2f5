// The reports of `didban coverage`, and coverage from places where no station stands yet.
#include <algorithm>

#include "api/served_layer.hpp"
#include "codes/persian.hpp"
#include "decode/position_text.hpp"
#include "dispatch/call.hpp"
#include "layers/coverage.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr std::size_t most_sites = 100;

/// Removes a parameter that is not a filter of layers, and returns its value.
std::optional<std::string> take_parameter(layers::Parameters& parameters, std::string_view name) {
    std::optional<std::string> value;
    for (const auto& [given, text] : parameters) {
        if (given == name) {
            value = text;
        }
    }
    std::erase_if(parameters, [&](const auto& parameter) { return parameter.first == name; });
    return value;
}

std::vector<Position> read_sites(std::string_view text) {
    std::vector<Position> sites;
    for (const std::string_view piece : split(text, ';')) {
        if (piece.empty()) {
            continue;
        }
        if (sites.size() == most_sites) {
            refuse("at most {} sites can be tried at once", most_sites);
        }
        try {
            const Position site = decode::parse_lat_lon(piece);
            sites.push_back(dispatch::incident_place(site.lat.degrees(), site.lon.degrees()));
        } catch (const InputError& error) {
            refuse("site {}: {}", sites.size() + 1, error.what());
        }
    }
    return sites;
}

http::Response covered_areas(const http::Request& request, const Services& services) {
    layers::Parameters filters = request.query;
    const layers::CoverageSources sources{.service = take_parameter(filters, "service").value_or(""),
                                          .sites = read_sites(take_parameter(filters, "sites").value_or("")),
                                          .has_stations = request.parameter("stations") != "false"};
    const std::string stations = take_parameter(filters, "stations").value_or("true");
    if (stations != "true" && stations != "false") {
        refuse("stations must be true or false");
    }
    const bool needs_service = !sources.sites.empty() || !sources.service.empty();
    if (needs_service && sources.service != "fire" && sources.service != "ems") {
        refuse("service must be fire or ems");
    }
    return stream_layer(layers::station_coverage(sources), filters, services);
}

http::Response dry_streets(const http::Request& request, const Services& services) {
    layers::Parameters filters = request.query;
    double reach_m = layers::usual_hydrant_reach_m;
    if (const std::optional<std::string> typed = take_parameter(filters, "distance")) {
        reach_m = parse_decimal(*typed).value_or(0);
    }
    if (reach_m < layers::least_hydrant_reach_m || reach_m > layers::most_hydrant_reach_m) {
        refuse("the distance must be from {} to {} metres", layers::least_hydrant_reach_m,
               layers::most_hydrant_reach_m);
    }
    return stream_layer(layers::hydrant_distance_report(reach_m), filters, services);
}

}  // namespace

std::vector<Route> coverage_routes() {
    return {{"GET", "/api/v1/coverage/areas", covered_areas},
            {"GET", "/api/v1/coverage/streets", dry_streets}};
}

}  // namespace didban::api
