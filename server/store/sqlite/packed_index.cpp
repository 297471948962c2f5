#include "store/sqlite/packed_index.hpp"

#include <bit>
#include <span>

namespace didban::store {
namespace {

// In SQLite's format a node has two bytes of depth, two of count, then cells of an id and four floats.
constexpr std::size_t heading_bytes = 4;
constexpr std::size_t cell_bytes = 24;
constexpr std::int64_t root = 1;

void append_big_endian(std::string& out, std::uint64_t number, int bytes) {
    while (bytes-- > 0) {
        out += static_cast<char>(number >> (8 * bytes));
    }
}

/// Rounded outwards, so that the box holds its geometry.
void append_edge(std::string& out, double degrees, float outwards) {
    append_big_endian(out,
                      std::bit_cast<std::uint32_t>(std::nextafter(static_cast<float>(degrees), outwards)), 4);
}

std::string encode_node(std::span<const RowBounds> cells, std::size_t depth, std::size_t node_bytes) {
    std::string node;
    append_big_endian(node, depth, 2);
    append_big_endian(node, cells.size(), 2);
    for (const auto& [id, box] : cells) {
        append_big_endian(node, id, 8);
        append_edge(node, box.west.degrees(), -INFINITY);
        append_edge(node, box.east.degrees(), INFINITY);
        append_edge(node, box.south.degrees(), -INFINITY);
        append_edge(node, box.north.degrees(), INFINITY);
    }
    node.resize(node_bytes);
    return node;
}

}  // namespace

void pack_index(Database& database, std::string_view table, const std::vector<RowBounds>& rows) {
    const std::string index = fmt::format("idx_{}_geom", table);
    const std::size_t node_bytes =
        database.integer("SELECT length(data) FROM " + index + "_node WHERE nodeno = ?", root);
    const std::size_t capacity = (node_bytes - heading_bytes) / cell_bytes;
    std::int64_t last_node = root;
    std::vector<RowBounds> level = rows;
    for (std::size_t depth = 0; !level.empty(); ++depth) {
        const std::size_t nodes = (level.size() + capacity - 1) / capacity;
        std::vector<RowBounds> parents;
        std::vector<std::pair<std::int64_t, std::int64_t>> homes;
        for (std::size_t node = 0; node < nodes; ++node) {
            const std::size_t first = node * level.size() / nodes;
            const auto cells = std::span(level).subspan(first, (node + 1) * level.size() / nodes - first);
            RowBounds& parent = parents.emplace_back(RowBounds{nodes == 1 ? root : ++last_node});
            for (const auto& [id, box] : cells) {
                parent.box.extend({box.south, box.west});
                parent.box.extend({box.north, box.east});
                homes.emplace_back(id, parent.id);
            }
            database.run("REPLACE INTO " + index + "_node VALUES (?, ?)", parent.id,
                         Blob{encode_node(cells, nodes == 1 ? depth : 0, node_bytes)});
        }
        std::ranges::sort(homes);
        const std::string insert =
            fmt::format("INSERT INTO {}_{} VALUES (?, ?)", index, depth == 0 ? "rowid" : "parent");
        for (const auto& [id, node] : homes) {
            database.run(insert, id, node);
        }
        level = nodes == 1 ? std::vector<RowBounds>() : std::move(parents);
    }
}

}  // namespace didban::store
