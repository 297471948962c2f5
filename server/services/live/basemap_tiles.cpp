#include "services/live/basemap_tiles.hpp"

#include "services/imports/basemap.hpp"

namespace didban::services {

std::optional<TileSource> tile_source(const Workspace& workspace, std::string_view base_url) {
    const Settings& settings = workspace.settings;
    if (const std::string& url = settings.tile_url; !url.empty()) {
        const bool is_vector = url.find(".pbf") != std::string::npos || url.find(".mvt") != std::string::npos;
        return TileSource{url,
                          {is_vector ? "pbf" : "png",
                           0,
                           is_vector ? 14 : 19,
                           {-180, -85, 180, 85},
                           settings.tile_attribution}};
    }
    if (!has_basemap(workspace)) {
        return std::nullopt;
    }
    const std::filesystem::path file = basemap_file(workspace);
    const store::TileInfo info = store::Tiles(file).info();
    // The file's time in the address keeps a browser from showing the tiles of an earlier basemap.
    const auto version =
        static_cast<std::uint32_t>(std::filesystem::last_write_time(file).time_since_epoch().count());
    return TileSource{fmt::format("{}/tiles/{{z}}/{{x}}/{{y}}.{}?v={:x}", base_url, info.format, version),
                      info};
}

bool has_basemap(const Workspace& workspace) {
    return std::filesystem::exists(basemap_file(workspace));
}

Tile read_tile(const Workspace& workspace, std::int64_t zoom, std::int64_t x, std::int64_t y) {
    Tile tile{store::Tiles(basemap_file(workspace)).tile(zoom, x, y)};
    tile.format = store::tile_format(tile.bytes);
    return tile;
}

}  // namespace didban::services
