#include "routing/hydrant_distance.hpp"

#include <map>

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

/// Cuts each street into pieces of at most `step_m`, and calls visit(arc, piece, pieces, middle) for each.
template <typename Visit>
void for_each_piece(const RoadGraph& roads, double step_m, const std::optional<Box>& box, Visit visit) {
    const Box world{Latitude::degrees(-90), Longitude::degrees(-180), Latitude::degrees(90),
                    Longitude::degrees(180)};
    for (const std::uint32_t segment : roads.segments_in(box.value_or(world))) {
        if (!roads.serves_as(End::goal, segment)) {
            continue;
        }
        const Arc arc = 2 * segment;
        const int pieces = 1 + static_cast<int>(roads.metres(arc) / step_m);
        for (int piece = 0; piece < pieces; ++piece) {
            const Position middle = between(roads.map.nodes[roads.map.tail(arc)],
                                            roads.map.nodes[roads.map.head(arc)], (piece + 0.5) / pieces);
            if (!box || box->contains(middle)) {
                visit(arc, piece, pieces, middle);
            }
        }
    }
}

}  // namespace

std::vector<UncoveredStreet> streets_far_from_hydrants(const RoadGraph& roads,
                                                       std::span<const Position> hydrants, double reach_m,
                                                       const std::optional<Box>& box) {
    const Grid grid{1.3 * reach_m};
    std::multimap<Square, Position> by_square;
    for (const Position hydrant : hydrants) {
        by_square.emplace(grid.square_of(hydrant), hydrant);
    }
    const auto is_near_water = [&](Position point) {
        const Square centre = grid.square_of(point);
        return std::ranges::any_of(std::array{-1, 0, 1}, [&](int north) {
            return std::any_of(
                by_square.lower_bound({centre.row + north, centre.column - 1}),
                by_square.upper_bound({centre.row + north, centre.column + 1}),
                [&](const auto& entry) { return rough_distance_m(point, entry.second) <= reach_m; });
        });
    };
    std::vector<UncoveredStreet> streets;
    constexpr double step_m = 20;
    for_each_piece(roads, step_m, box, [&](Arc arc, int piece, int pieces, Position middle) {
        if (is_near_water(middle)) {
            return;
        }
        const auto at = [&](int end) {
            return between(roads.map.nodes[roads.map.tail(arc)], roads.map.nodes[roads.map.head(arc)],
                           static_cast<double>(end) / pieces);
        };
        const std::string& name = roads.map.names[roads.map.segment(arc).name];
        if (streets.empty() || streets.back().line.back() != at(piece) || streets.back().name != name) {
            streets.push_back({name, {at(piece)}});
        } else if (piece > 0) {
            streets.back().line.pop_back();
        }
        streets.back().line.push_back(at(piece + 1));
        streets.back().metres += static_cast<double>(roads.metres(arc)) / pieces;
    });
    std::ranges::stable_sort(streets, std::greater(), &UncoveredStreet::metres);
    return streets;
}

}  // namespace didban::routing
