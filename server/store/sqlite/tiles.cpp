#include "store/sqlite/tiles.hpp"

#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::store {

Tiles::Tiles(const std::filesystem::path& path) : database_(path, false) {
    try {
        tile(0, 0, 0);
        metadata("name");
    } catch (const SystemError&) {
        refuse("it is not an MBTiles file");
    }
}

std::string Tiles::metadata(std::string_view name) {
    Query row = database_.query("SELECT value FROM metadata WHERE name = ?", name);
    return row.next() ? row.text(0) : "";
}

TileInfo Tiles::info() {
    Query first = database_.query("SELECT tile_data FROM tiles LIMIT 1");
    TileInfo info{tile_format(first.next() ? first.bytes(0) : ""),
                  database_.integer("SELECT min(zoom_level) FROM tiles"),
                  database_.integer("SELECT max(zoom_level) FROM tiles"),
                  {-180, -85, 180, 85},
                  metadata("attribution")};
    const std::string bounds = metadata("bounds");
    const std::vector<std::string_view> edges = split(bounds, ',');
    for (std::size_t index = 0; edges.size() == 4 && index < 4; ++index) {
        info.bounds[index] = parse_decimal(edges[index]).value_or(info.bounds[index]);
    }
    return info;
}

std::size_t Tiles::count() {
    return database_.integer("SELECT count(*) FROM tiles");
}

std::string Tiles::tile(std::int64_t zoom, std::int64_t x, std::int64_t y) {
    constexpr int deepest_zoom = 30;
    if (zoom > deepest_zoom) {
        return "";
    }
    // MBTiles counts rows from the south.
    Query row = database_.query(
        "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?", zoom, x,
        (std::int64_t{1} << zoom) - 1 - y);
    return row.next() ? row.text(0) : "";
}

void Tiles::set_attribution(std::string_view text) {
    database_.run("INSERT INTO metadata (name, value) VALUES ('attribution', ?)", text);
}

void Tiles::copy_to(const std::filesystem::path& path) {
    database_.run("VACUUM INTO ?", path.string());
}

std::string tile_format(std::string_view tile) {
    return tile.starts_with("\x89PNG")    ? "png"
           : tile.starts_with("\xff\xd8") ? "jpg"
           : tile.starts_with("RIFF")     ? "webp"
                                          : "pbf";
}

}  // namespace didban::store
