#pragma once

#include <optional>
#include <string>

#include "services/workspace/workspace.hpp"
#include "store/sqlite/tiles.hpp"

namespace didban::services {

struct TileSource {
    /// The address of a tile, with {z}, {x} and {y} in it.
    std::string url;
    store::TileInfo info;
};

struct Tile {
    /// This is empty if the basemap has no tile at that place.
    std::string bytes;
    /// One of pbf, png, jpg and webp.
    std::string format;
};

/// Returns the outside tiles that the settings name, or else the imported basemap as it is served under
/// `base_url`. Returns nothing if there is neither.
std::optional<TileSource> tile_source(const Workspace& workspace, std::string_view base_url);

bool has_basemap(const Workspace& workspace);

/// Reads a tile of the imported basemap, which must exist. `x` and `y` count from the north-west.
Tile read_tile(const Workspace& workspace, std::int64_t zoom, std::int64_t x, std::int64_t y);

}  // namespace didban::services
