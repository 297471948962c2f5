#include "services/imports/basemap.hpp"

#include "api/served_layer.hpp"
#include "store/sqlite/tiles.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

http::Response tile_json(const http::Request& request, const Services& services) {
    const services::Settings& settings = services.workspace.settings;
    const std::filesystem::path file = services::basemap_file(services.workspace);
    std::optional<store::TileInfo> info;
    std::string url = settings.tile_url;
    if (!url.empty()) {
        const bool is_vector = url.find(".pbf") != std::string::npos || url.find(".mvt") != std::string::npos;
        info = {is_vector ? "pbf" : "png",
                0,
                is_vector ? 14 : 19,
                {-180, -85, 180, 85},
                settings.tile_attribution};
    } else if (std::filesystem::exists(file)) {
        info = store::Tiles(file).info();
        // The file's time in the address keeps a browser from showing the tiles of an earlier basemap.
        url = fmt::format(
            "{}/tiles/{{z}}/{{x}}/{{y}}.{}?v={:x}", base_url(request), info->format,
            static_cast<std::uint32_t>(std::filesystem::last_write_time(file).time_since_epoch().count()));
    }
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().member("tilejson", "2.2.0").key("tiles").begin_array();
    if (!info) {
        json.end_array().end_object();
        return response;
    }
    json.text(url).end_array().key("bounds").begin_array();
    for (const double edge : info->bounds) {
        json.value(edge);
    }
    json.end_array().members({{"format", info->format},
                              {"minzoom", info->least_zoom},
                              {"maxzoom", info->most_zoom},
                              {"attribution", info->attribution}});
    json.end_object();
    return response;
}

http::Response tile(const http::Request& request, const Services& services) {
    const auto number = [&](std::size_t segment) {
        const std::string_view digits = split(request.segments[segment], '.').front();
        if (!all_digits(digits) || digits.size() > 9) {
            refuse("a tile's address is /tiles/ZOOM/X/Y");
        }
        return std::stoll(std::string(digits));
    };
    const std::filesystem::path file = services::basemap_file(services.workspace);
    if (!std::filesystem::exists(file)) {
        return http::error_response(404, "there is no basemap; load one with `didban import basemap`");
    }
    store::Tiles tiles(file);
    http::Response response{.headers = {{"Cache-Control", "max-age=86400"}},
                            .body = tiles.tile(number(1), number(2), number(3))};
    const std::string format = store::tile_format(response.body);
    response.status = response.body.empty() ? 204 : 200;
    response.content_type = format == "pbf"   ? "application/vnd.mapbox-vector-tile"
                            : format == "jpg" ? "image/jpeg"
                                              : "image/" + format;
    if (response.body.starts_with("\x1f\x8b")) {
        response.headers.emplace_back("Content-Encoding", "gzip");
    }
    return response;
}

}  // namespace

std::vector<Route> basemap_routes() {
    return {{"GET", "/api/v1/basemap", tile_json}, {"GET", "/tiles/*/*/*", tile}};
}

}  // namespace didban::api
