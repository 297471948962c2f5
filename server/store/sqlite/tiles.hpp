#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "store/sqlite/sqlite.hpp"

namespace didban::store {

struct TileInfo {
    /// pbf, png, jpg or webp.
    std::string format;
    std::int64_t least_zoom = 0;
    std::int64_t most_zoom = 0;
    /// West, south, east, north.
    std::array<double, 4> bounds{};
    std::string attribution;
};

/// Reads an MBTiles file. Throws InputError if it is not one.
class Tiles {
public:
    explicit Tiles(const std::filesystem::path& path);

    TileInfo info();
    std::size_t count();

    /// Returns a tile, or no bytes if there is none. x and y count from the north-west, as in a URL.
    std::string tile(std::int64_t zoom, std::int64_t x, std::int64_t y);

    void set_attribution(std::string_view text);
    void copy_to(const std::filesystem::path& path);

private:
    std::string metadata(std::string_view name);

    Sqlite database_;
};

/// Tells the format from the tile's own bytes, because files often state it wrongly or not at all.
std::string tile_format(std::string_view tile);

}  // namespace didban::store
