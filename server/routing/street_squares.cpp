#include "routing/street_squares.hpp"

#include "geo/geodesy.hpp"
#include "routing/road_graph.hpp"

namespace didban::routing {

StreetSquares::StreetSquares(const RoadGraph& roads) : levels_(top_level + 1) {
    const RoadMap& map = roads.map;
    std::vector<Entry>& squares = levels_.front();
    for (Arc arc = 0; arc < map.first_via_arc(); arc += 2) {
        if (!roads.serves_as(End::goal, arc / 2)) {
            continue;
        }
        const int pieces = pieces_of(roads.metres(arc));
        for (int piece = 0; piece < pieces; ++piece) {
            const Square square = grid.square_of(
                between(map.nodes[map.tail(arc)], map.nodes[map.head(arc)], (piece + 0.5) / pieces));
            if (squares.empty() || squares.back().place != square) {
                squares.push_back({square});
            }
            squares.back().metres += static_cast<double>(roads.metres(arc)) / pieces;
        }
    }
    merge(squares);
    for (int level = 1; level <= top_level; ++level) {
        levels_[level] = levels_[level - 1];
        for (Entry& entry : levels_[level]) {
            entry.place = Block{level - 1, entry.place}.parent().place;
        }
        merge(levels_[level]);
    }
}

void StreetSquares::merge(std::vector<Entry>& entries) {
    std::ranges::sort(entries, {}, &Entry::place);
    std::size_t kept = 0;
    for (const Entry& entry : entries) {
        if (kept > 0 && entries[kept - 1].place == entry.place) {
            entries[kept - 1].metres += entry.metres;
        } else {
            entries[kept++] = entry;
        }
    }
    entries.resize(kept);
    entries.shrink_to_fit();
}

std::optional<double> StreetSquares::metres_in(Block block) const {
    const std::vector<Entry>& entries = levels_[block.level];
    const auto found = std::ranges::lower_bound(entries, block.place, {}, &Entry::place);
    if (found == entries.end() || found->place != block.place) {
        return std::nullopt;
    }
    return found->metres;
}

std::size_t StreetSquares::count(int level, const std::optional<Box>& box) const {
    const std::vector<Entry>& entries = levels_[level];
    if (!box || entries.empty()) {
        return entries.size();
    }
    const Square first = grid.square_of({box->south, box->west});
    const Square last = grid.square_of({box->north, box->east});
    const int last_row = std::min(last.row >> level, entries.back().place.row);
    std::size_t total = 0;
    for (int row = std::max(first.row >> level, entries.front().place.row); row <= last_row; ++row) {
        total += std::ranges::upper_bound(entries, Square{row, last.column >> level}, {}, &Entry::place) -
                 std::ranges::lower_bound(entries, Square{row, first.column >> level}, {}, &Entry::place);
    }
    return total;
}

}  // namespace didban::routing
