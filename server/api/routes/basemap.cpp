#include "api/served_layer.hpp"
#include "services/live/basemap_tiles.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response tile_json(const http::Request& request, const Services& services) {
    const std::optional<services::TileSource> source =
        services::tile_source(services.workspace, base_url(request));
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().member("tilejson", "2.2.0").key("tiles").begin_array();
    if (!source) {
        json.end_array().end_object();
        return response;
    }
    const auto& [url, info] = *source;
    json.text(url).end_array().key("bounds").begin_array();
    for (const double edge : info.bounds) {
        json.value(edge);
    }
    json.end_array().members({{"format", info.format},
                              {"minzoom", info.least_zoom},
                              {"maxzoom", info.most_zoom},
                              {"attribution", info.attribution}});
    json.end_object();
    return response;
}

std::string content_type_of(const std::string& format) {
    if (format == "pbf") {
        return "application/vnd.mapbox-vector-tile";
    }
    if (format == "jpg") {
        return "image/jpeg";
    }
    return "image/" + format;
}

http::Response tile(const http::Request& request, const Services& services) {
    const auto number = [&](std::size_t segment) {
        const std::string_view digits = split(request.segments[segment], '.').front();
        if (!all_digits(digits) || digits.size() > 9) {
            refuse("a tile's address is /tiles/ZOOM/X/Y");
        }
        return std::stoll(std::string(digits));
    };
    if (!services::has_basemap(services.workspace)) {
        return http::error_response(404, "there is no basemap; load one with `didban import basemap`");
    }
    services::Tile found = services::read_tile(services.workspace, number(1), number(2), number(3));
    http::Response response{.status = found.bytes.empty() ? 204 : 200,
                            .content_type = content_type_of(found.format),
                            .headers = {{"Cache-Control", "max-age=86400"}},
                            .body = std::move(found.bytes)};
    if (response.body.starts_with("\x1f\x8b")) {
        response.headers.emplace_back("Content-Encoding", "gzip");
    }
    return response;
}

}  // namespace

std::vector<Route> basemap_routes() {
    const std::vector limited{access::Role::crew, access::Role::inspector};
    return {also_for(limited, {"GET", "/api/v1/basemap", tile_json}),
            also_for(limited, {"GET", "/tiles/*/*/*", tile})};
}

}  // namespace didban::api
