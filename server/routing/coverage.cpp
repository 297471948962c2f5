#include "routing/coverage.hpp"

#include <map>
#include <set>

#include "geo/geodesy.hpp"
#include "routing/squares.hpp"

namespace didban::routing {
namespace {

constexpr double finest_cell_m = 200;
constexpr std::size_t most_cells = 60'000;
constexpr std::size_t gap = coverage_minutes.size();

/// The metres of street in each band. The last element is for the gaps.
using Tally = std::array<double, gap + 1>;

std::size_t band_of(std::optional<double> seconds) {
    return std::ranges::count_if(coverage_minutes,
                                 [&](int minutes) { return !seconds || *seconds > minutes * 60; });
}

/// Cuts each street into pieces of at most `step_m`, and calls visit(arc, piece, pieces, middle) for each.
template <typename Visit>
void for_each_piece(const RoadGraph& roads, double step_m, const std::optional<Box>& box, Visit visit) {
    for (Arc arc = 0; arc < roads.map.first_via_arc(); arc += 2) {
        const Position from = roads.map.nodes[roads.map.tail(arc)];
        const Position to = roads.map.nodes[roads.map.head(arc)];
        if (!roads.serves_as(End::goal, arc / 2) || (box && !crosses(*box, from, to))) {
            continue;
        }
        const int pieces = 1 + static_cast<int>(roads.metres(arc) / step_m);
        for (int piece = 0; piece < pieces; ++piece) {
            if (const Position middle = between(from, to, (piece + 0.5) / pieces);
                !box || box->contains(middle)) {
                visit(arc, piece, pieces, middle);
            }
        }
    }
}

void tally_streets(std::span<const Traveller> units, const RoadGraph& roads, const std::optional<Box>& box,
                   const TravelRules& rules, const Grid& grid, std::map<Square, Tally>& cells) {
    RoadSearch search(roads, RoadSearch::from_origins);
    for (const Traveller& unit : units) {
        if (const std::optional<Snap> start =
                roads.snap(unit.position, End::start, {.heading = unit.heading})) {
            search.add_origin(*start,
                              unit.turnout_s + start->gap_m / straight_m_per_s(Mobility::ground, rules));
        }
    }
    Snap point;
    for_each_piece(roads, finest_cell_m / 4, box, [&](Arc arc, int piece, int pieces, Position middle) {
        point.arcs = {arc, arc + 1};
        std::erase_if(point.arcs, [&](Arc way) { return !roads.map.is_open(way); });
        point.fraction = (piece + 0.5) / pieces;
        cells[grid.square_of(middle)][band_of(search.seconds(point, coverage_minutes.back() * 60))] +=
            static_cast<double>(roads.metres(arc)) / pieces;
    });
}

void tally_circles(std::span<const Traveller> units, const std::optional<Box>& box, const TravelRules& rules,
                   const Grid& grid, std::map<Square, Tally>& cells) {
    const double speed = straight_m_per_s(Mobility::ground, rules);
    const auto span = static_cast<int>(coverage_minutes.back() * 60 * speed / grid.side_m * 1.5) + 1;
    std::map<Square, double> turnouts;
    for (const Traveller& unit : units) {
        double& least = turnouts.try_emplace(grid.square_of(unit.position), unit.turnout_s).first->second;
        least = std::min(least, unit.turnout_s);
    }
    for (const auto& [centre, turnout_s] : turnouts) {
        for (int row = centre.row - span; row <= centre.row + span; ++row) {
            for (int column = centre.column - span; column <= centre.column + span; ++column) {
                const Position middle = grid.middle({row, column});
                const std::size_t band =
                    band_of(turnout_s + rough_distance_m(grid.middle(centre), middle) / speed);
                if (band != gap && (!box || box->contains(middle))) {
                    cells[{row, column}][band] = 1;
                }
            }
        }
    }
}

/// Returns the finest grid that has few enough squares for a map to draw.
Grid grid_for(std::span<const Traveller> units, const RoadGraph* roads, const std::optional<Box>& box) {
    for (Grid grid{finest_cell_m};; grid.side_m *= 2) {
        std::set<Square> squares;
        const auto add = [&](Position point) {
            if (!box || box->contains(point)) {
                squares.insert(grid.square_of(point));
            }
        };
        if (roads != nullptr) {
            std::ranges::for_each(roads->map.nodes, add);
        } else {
            std::ranges::for_each(units, add, &Traveller::position);
        }
        const double each = roads != nullptr ? 1 : std::max(1.0, std::pow(4000 / grid.side_m, 2));
        if (static_cast<double>(squares.size()) * each <= most_cells) {
            return grid;
        }
    }
}

}  // namespace

Coverage cover(std::span<const Traveller> units, const RoadGraph* roads, const std::optional<Box>& box,
               const TravelRules& rules) {
    const Grid grid = grid_for(units, roads, box);
    std::map<Square, Tally> cells;
    if (roads != nullptr) {
        tally_streets(units, *roads, box, rules, grid, cells);
    } else {
        tally_circles(units, box, rules, grid, cells);
    }
    Tally streets{};
    std::array<std::vector<Square>, gap + 1> squares;
    for (const auto& [square, tally] : cells) {
        const double half = roads != nullptr ? (tally[0] + tally[1] + tally[gap]) / 2 : 1;
        if (tally[0] >= half) {
            squares[0].push_back(square);
        } else if (tally[0] + tally[1] >= half) {
            squares[1].push_back(square);
        } else {
            squares[gap].push_back(square);
        }
        std::ranges::transform(streets, tally, streets.begin(), std::plus());
    }
    Coverage coverage{.cell_m = grid.side_m};
    for (std::size_t band = 0; band <= gap; ++band) {
        const double street_m = roads != nullptr ? streets[band] : 0;
        coverage.street_m += street_m;
        if (!squares[band].empty() || street_m > 0) {
            coverage.bands.push_back({band == gap ? std::nullopt : std::optional(coverage_minutes[band]),
                                      grid.outline(squares[band]), street_m});
        }
    }
    return coverage;
}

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
