#include "store/database.hpp"
#include "store/history/history_reader.hpp"

namespace didban::store {
namespace {

std::int32_t big_endian(std::string_view bytes) {
    std::uint32_t number = 0;
    for (const char byte : bytes) {
        number = number << 8 | static_cast<unsigned char>(byte);
    }
    return static_cast<std::int32_t>(number);
}

/// From the root of the R-tree alone, since asking SQL for the least and greatest would read every segment.
/// A node is two bytes of depth, two of count, then cells of an eight-byte id and four bytes a bound.
void extend_by_tracks(Database& database, Box& box) {
    Query root = database.query("SELECT data FROM track_extents_node WHERE nodeno = 1");
    const std::string_view node = root.next() ? root.bytes(0) : std::string_view("\0\0\0\0", 4);
    constexpr std::size_t cell_bytes = 8 + 6 * 4;
    for (std::size_t cell = 0; cell < static_cast<std::size_t>(big_endian(node.substr(2, 2))); ++cell) {
        const auto bound = [&](std::size_t index) {
            return big_endian(node.substr(12 + cell * cell_bytes + 4 * index, 4));
        };
        box.extend({{bound(2)}, {bound(0)}});
        box.extend({{bound(3)}, {bound(1)}});
    }
}

}  // namespace

std::map<std::string, std::int64_t> HistoryReader::versions() {
    std::map<std::string, std::int64_t> versions;
    for (Query row = database_.query("SELECT layer, version FROM versions"); row.next();) {
        versions[row.text(0)] = row.integer(1);
    }
    return versions;
}

std::string HistoryReader::roads() {
    std::string packed;
    for (Query row = database_.query("SELECT packed FROM roads ORDER BY part"); row.next();) {
        packed += row.bytes(0);
    }
    return packed;
}

Box HistoryReader::extent(registry::AssetLayer layer) {
    Box box;
    // The index rounds outwards, which may take it past a pole.
    Query row = database_.query(fmt::format(
        fmt::runtime(database_.dialect("SELECT max(min(ymin), -90), max(min(xmin), -180), min(max(ymax), "
                                       "90), min(max(xmax), 180) FROM idx_{}_geom",
                                       "SELECT ST_YMin(box), ST_XMin(box), ST_YMax(box), ST_XMax(box) FROM "
                                       "(SELECT ST_Extent(geom) AS box FROM {}) AS whole")),
        registry::asset_schema(layer).name));
    if (row.next() && !row.is_null(0)) {
        box.extend({Latitude::degrees(row.real(0)), Longitude::degrees(row.real(1))});
        box.extend({Latitude::degrees(row.real(2)), Longitude::degrees(row.real(3))});
    }
    // PostGIS would have to read all history on every shard.
    if (layer == registry::AssetLayer::units && !database_.is_shared()) {
        extend_by_tracks(database_, box);
    }
    return box;
}

}  // namespace didban::store
