#include "routing/coverage.hpp"

#include <map>
#include <numeric>
#include <set>

#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

/// These keep the areas to a size that a map can draw.
constexpr std::size_t most_squares = 60'000;
constexpr std::size_t most_gap_blocks = 20'000;

constexpr std::size_t gap = coverage_minutes.size();
constexpr double longest_s = coverage_minutes.back() * 60;

/// The first arrival at a point. Both times are beyond the last band until a unit reaches it.
struct Arrival {
    double seconds = 2 * longest_s;
    double p90_seconds = 2 * longest_s;

    void improve(double turnout_s, double travel_s, const TravelRules& rules) {
        seconds = std::min(seconds, turnout_s + travel_s);
        p90_seconds = std::min(p90_seconds, rules.p90_s(turnout_s, travel_s));
    }
};

std::size_t band_of(double seconds) {
    return std::ranges::count_if(coverage_minutes, [&](int minutes) { return seconds > minutes * 60; });
}

/// The metres of street in each band. The last element is for the gaps.
using BandMetres = std::array<double, gap + 1>;

struct Tally {
    BandMetres median{};
    BandMetres p90{};

    void add(const Tally& other) {
        std::ranges::transform(median, other.median, median.begin(), std::plus());
        std::ranges::transform(p90, other.p90, p90.begin(), std::plus());
    }

    /// Puts in the gaps whatever part of `street_m` is in no band.
    void fill_gaps(double street_m) {
        for (BandMetres* metres : {&median, &p90}) {
            const double rest = street_m - std::accumulate(metres->begin(), metres->begin() + gap, 0.0);
            // Sums in another order differ in their last digits.
            (*metres)[gap] = rest > 0.001 ? rest : 0;
        }
    }
};

/// Returns the first band within which half of the streets are reached.
std::size_t band_of_half(const BandMetres& metres) {
    const double half = std::accumulate(metres.begin(), metres.end(), 0.0) / 2;
    double reached = 0;
    for (std::size_t band = 0; band < gap; ++band) {
        reached += metres[band];
        if (reached >= half) {
            return band;
        }
    }
    return gap;
}

/// The first arrival at each piece of the segments that are reached.
using Arrivals = std::unordered_map<std::uint32_t, std::vector<Arrival>>;

/// All the units have the same turnout, and are stopped by the same obstacles.
void search_group(const std::vector<Traveller>& units, const RoadGraph& roads, const Obstacles& obstacles,
                  const TravelRules& rules, Arrivals& arrivals) {
    RoadSearch search(roads, RoadSearch::from_origins, rules.road_kmh, obstacles);
    search.forbid_walking();
    for (const Traveller& unit : units) {
        if (const auto start =
                roads.snap(unit.position, End::start, {.heading = unit.heading, .obstacles = obstacles})) {
            search.add_origin(*start, fixed_seconds(unit, rules) +
                                          start->gap_m / straight_m_per_s(Mobility::ground, rules));
        }
    }
    const double turnout_s = units.front().turnout_s;
    Snap point;
    for (const std::uint32_t segment : search.segments_within(longest_s - turnout_s)) {
        if (!roads.serves_as(End::goal, segment)) {
            continue;
        }
        point.arcs = {2 * segment, 2 * segment + 1};
        std::erase_if(point.arcs, [&](Arc arc) { return !roads.map.is_open(arc); });
        std::vector<Arrival>& pieces = arrivals[segment];
        pieces.resize(StreetSquares::pieces_of(roads.metres(2 * segment)));
        for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
            point.fraction = (static_cast<double>(piece) + 0.5) / static_cast<double>(pieces.size());
            if (const std::optional<double> travel_s = search.seconds(point, longest_s - turnout_s)) {
                pieces[piece].improve(turnout_s, *travel_s, rules);
            }
        }
    }
}

/// Returns the streets that the units reach in each square. Their gaps are not filled in.
std::map<Block, Tally> reached_squares(std::span<const Traveller> units, const RoadGraph& roads,
                                       const std::optional<Box>& box, const TravelRules& rules) {
    const double farthest_m =
        longest_s * std::max(std::ranges::max(rules.road_kmh), rules.straight_kmh) / 3.6;
    std::map<std::pair<VehicleSize, double>, std::vector<Traveller>> groups;
    for (const Traveller& unit : units) {
        if (!box || box->intersects(box_around(unit.position, farthest_m))) {
            groups[{roads.size_class(unit.size), unit.turnout_s}].push_back(unit);
        }
    }
    Arrivals arrivals;
    for (const auto& [key, group] : groups) {
        search_group(group, roads, {rules.closed.get(), key.first}, rules, arrivals);
    }
    std::map<Block, Tally> squares;
    for (const auto& [segment, pieces] : arrivals) {
        const RoadMap::Segment& road = roads.map.segments[segment];
        const auto count = static_cast<double>(pieces.size());
        for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
            const Position middle = between(roads.map.nodes[road.from], roads.map.nodes[road.to],
                                            (static_cast<double>(piece) + 0.5) / count);
            const Block square{0, StreetSquares::grid.square_of(middle)};
            if (band_of(pieces[piece].seconds) != gap &&
                (!box || box->intersects(StreetSquares::grid.box_of(square)))) {
                Tally& tally = squares[square];
                tally.median[band_of(pieces[piece].seconds)] += roads.metres(2 * segment) / count;
                tally.p90[band_of(pieces[piece].p90_seconds)] += roads.metres(2 * segment) / count;
            }
        }
    }
    return squares;
}

/// Sorts all the squares of a map into bands. It goes down from large blocks to small ones, and stops early
/// at a block that no unit reaches. So its cost follows the area that is reached, and not the size of the
/// map.
class BandPainter {
public:
    BandPainter(const StreetSquares& streets, std::map<Block, Tally> reached, const std::optional<Box>& box,
                Percentile drawn)
        : streets_(streets), box_(box), drawn_(drawn), reached_(std::move(reached)) {
        for (; reached_.size() > most_squares; ++finest_level_) {
            std::map<Block, Tally> larger;
            for (const auto& [block, tally] : reached_) {
                larger[block.parent()].add(tally);
            }
            reached_ = std::move(larger);
        }
        for (const auto& [square, tally] : reached_) {
            Block block = square.parent();
            while (block.level <= StreetSquares::top_level && partly_reached_.insert(block).second) {
                block = block.parent();
            }
        }
        gap_level_ = finest_level_;
        while (streets.count(gap_level_, box) > most_gap_blocks) {
            ++gap_level_;
        }
    }

    Coverage paint() {
        for (const Square place : {Square{-1, -1}, {-1, 0}, {0, -1}, {0, 0}}) {
            visit({StreetSquares::top_level, place});
        }
        Coverage coverage{.cell_m = StreetSquares::grid.side_m * (1 << finest_level_)};
        for (std::size_t band = 0; band <= gap; ++band) {
            coverage.street_m += total_.median[band];
            if (!blocks_[band].empty() || total_.median[band] > 0) {
                coverage.bands.push_back({band == gap ? std::nullopt : std::optional(coverage_minutes[band]),
                                          StreetSquares::grid.outline(blocks_[band]), total_.median[band],
                                          total_.p90[band]});
            }
        }
        return coverage;
    }

private:
    void visit(Block block) {
        const std::optional<double> street_m = streets_.metres_in(block);
        const Box bounds = StreetSquares::grid.box_of(block);
        if (!street_m || (box_ && !box_->intersects(bounds))) {
            return;
        }
        const bool is_inside = !box_ || (box_->contains({bounds.south, bounds.west}) &&
                                         box_->contains({bounds.north, bounds.east}));
        const bool is_one_gap = block.level <= gap_level_ && is_inside && !partly_reached_.contains(block);
        if (block.level > finest_level_ && !is_one_gap) {
            for (const Square corner : {Square{0, 0}, {0, 1}, {1, 0}, {1, 1}}) {
                visit({block.level - 1,
                       {2 * block.place.row + corner.row, 2 * block.place.column + corner.column}});
            }
            return;
        }
        const auto found = reached_.find(block);
        Tally tally = found == reached_.end() ? Tally() : found->second;
        tally.fill_gaps(*street_m);
        total_.add(tally);
        blocks_[band_of_half(drawn_ == Percentile::p90 ? tally.p90 : tally.median)].push_back(block);
    }

    const StreetSquares& streets_;
    std::optional<Box> box_;
    Percentile drawn_;
    /// These blocks are all of the finest level.
    std::map<Block, Tally> reached_;
    /// The larger blocks that hold one of those.
    std::set<Block> partly_reached_;
    int finest_level_ = 0;
    int gap_level_ = 0;
    Tally total_;
    std::array<std::vector<Block>, gap + 1> blocks_;
};

/// Returns the finest grid on which the circles around the units have few enough squares.
Grid grid_for_circles(std::span<const Traveller> units, const std::optional<Box>& box) {
    for (Grid grid = StreetSquares::grid;; grid.side_m *= 2) {
        std::set<Square> centres;
        for (const Traveller& unit : units) {
            if (!box || box->contains(unit.position)) {
                centres.insert(grid.square_of(unit.position));
            }
        }
        const double squares_a_circle = std::max(1.0, std::pow(4000 / grid.side_m, 2));
        if (static_cast<double>(centres.size()) * squares_a_circle <= most_squares) {
            return grid;
        }
    }
}

Coverage cover_with_circles(std::span<const Traveller> units, const std::optional<Box>& box,
                            const TravelRules& rules, Percentile drawn) {
    const Grid grid = grid_for_circles(units, box);
    const double speed = straight_m_per_s(Mobility::ground, rules);
    const auto span = static_cast<int>(longest_s * speed / grid.side_m * 1.5) + 1;
    std::map<Square, double> turnouts;
    for (const Traveller& unit : units) {
        double& least = turnouts.try_emplace(grid.square_of(unit.position), unit.turnout_s).first->second;
        least = std::min(least, unit.turnout_s);
    }
    std::map<Square, Arrival> arrivals;
    for (const auto& [centre, turnout_s] : turnouts) {
        for (int row = centre.row - span; row <= centre.row + span; ++row) {
            for (int column = centre.column - span; column <= centre.column + span; ++column) {
                const Position middle = grid.middle({row, column});
                const double travel_s = rules.fixed_s + rough_distance_m(grid.middle(centre), middle) / speed;
                if (turnout_s + travel_s <= longest_s && (!box || box->contains(middle))) {
                    arrivals[{row, column}].improve(turnout_s, travel_s, rules);
                }
            }
        }
    }
    std::array<std::vector<Block>, gap + 1> squares;
    for (const auto& [square, arrival] : arrivals) {
        squares[band_of(drawn == Percentile::p90 ? arrival.p90_seconds : arrival.seconds)].push_back(
            {0, square});
    }
    Coverage coverage{.cell_m = grid.side_m};
    for (std::size_t band = 0; band < gap; ++band) {
        if (!squares[band].empty()) {
            coverage.bands.push_back({coverage_minutes[band], grid.outline(squares[band])});
        }
    }
    return coverage;
}

}  // namespace

Coverage cover(std::span<const Traveller> units, const RoadGraph* roads, const std::optional<Box>& box,
               const TravelRules& rules, Percentile drawn) {
    if (roads == nullptr) {
        return cover_with_circles(units, box, rules, drawn);
    }
    return BandPainter(roads->street_squares(), reached_squares(units, *roads, box, rules), box, drawn)
        .paint();
}

}  // namespace didban::routing
