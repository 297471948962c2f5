// The part of RoadGraph that finds the road at a point.
#include <numbers>

#include "geo/geodesy.hpp"
#include "routing/road_graph.hpp"

namespace didban::routing {
namespace {

/// A cell is 2^14 units of 1e-7 degree: 182 m from south to north.
constexpr int cell_shift = 14;
constexpr double metres_a_unit = 0.011119;
constexpr double radian = std::numbers::pi / 180;
/// A click or a GPS fix may be wrong by about this distance.
constexpr double doubt_m = 30;
constexpr double widest_median_m = 80;

std::size_t bucket(std::int64_t row, std::int64_t column, std::size_t buckets) {
    return static_cast<std::uint64_t>(row * 73'856'093 + column * 19'349'663) % buckets;
}

bool is_one_way(const RoadMap::Segment& segment) {
    return (segment.flags & RoadMap::Segment::forward) == 0 ||
           (segment.flags & RoadMap::Segment::backward) == 0;
}

/// Metres east and north.
struct Offset {
    double x;
    double y;
};

/// Returns 1 if the step goes along the heading, and -1 if against it.
double agreement(Offset step, double heading) {
    const double length = std::hypot(step.x, step.y);
    return length == 0 ? 0
                       : (step.x * std::sin(heading * radian) + step.y * std::cos(heading * radian)) / length;
}

/// Compares the heading with the directions in which the segment may be driven, and returns the best
/// agreement.
double agreement(const RoadMap::Segment& segment, Offset step, double heading) {
    const double along = agreement(step, heading);
    return std::max((segment.flags & RoadMap::Segment::forward) != 0 ? along : -1,
                    (segment.flags & RoadMap::Segment::backward) != 0 ? -along : -1);
}

/// A vehicle in a junction may leave by any road. This penalty keeps it from being put on the first metres of
/// a one-way street, which would force it down that street. A goal is kept off the last metres in the same
/// way.
double junction_penalty_m(const RoadGraph& graph, std::uint32_t index, End end, double fraction) {
    constexpr double junction_m = 10;
    const Arc arc = graph.map.is_open(2 * index) ? 2 * index : 2 * index + 1;
    const bool is_start = end == End::start;
    const std::size_t choices =
        (is_start ? graph.leaving(graph.map.tail(arc)) : graph.entering(graph.map.head(arc))).size();
    const double from_mouth_m = graph.metres(arc) * ((arc % 2 == 0) == is_start ? fraction : 1 - fraction);
    return choices > 1 && !graph.map.is_open(arc ^ 1) ? std::max(0.0, junction_m - from_mouth_m) : 0;
}

/// Returns the nearest fraction of the segment that is outside the span. The span must not be the whole
/// segment.
double nearest_outside(Span span, double fraction) {
    constexpr double step = 1e-6;
    const bool is_start_nearer = fraction - span.from < span.to - fraction;
    if (span.to == 1 || (span.from > 0 && is_start_nearer)) {
        return std::max(0.0, span.from - step);
    }
    return std::min(1.0, span.to + step);
}

bool is_named(const RoadMap::Segment& segment, std::string_view start) {
    return road_classes[segment.road_class].name.starts_with(start);
}

}  // namespace

void RoadGraph::index_segments() {
    const std::size_t buckets = map.segments.size() / 2 + 1;
    cells_ = Lists::of(buckets, [&](auto add) {
        for (std::uint32_t index = 0; index < map.segments.size(); ++index) {
            const Position from = map.nodes[map.segments[index].from];
            const Position to = map.nodes[map.segments[index].to];
            const std::int64_t north = std::int64_t{to.lat.e7} - from.lat.e7;
            const std::int64_t east = std::int64_t{to.lon.e7} - from.lon.e7;
            // Each step is shorter than half a cell. A step may miss the corner of a cell, so nearest() looks
            // a little further.
            const std::int64_t steps = (std::max(std::abs(north), std::abs(east)) >> (cell_shift - 1)) + 1;
            std::size_t last = buckets;
            for (std::int64_t step = 0; step <= steps; ++step) {
                const std::size_t here = bucket((from.lat.e7 + north * step / steps) >> cell_shift,
                                                (from.lon.e7 + east * step / steps) >> cell_shift, buckets);
                if (std::exchange(last, here) != here) {
                    add(here, index);
                }
            }
        }
    });
}

std::vector<std::uint32_t> RoadGraph::segments_in(const Box& box) const {
    const std::int64_t south = (box.south.e7 >> cell_shift) - 1;
    const std::int64_t north = (box.north.e7 >> cell_shift) + 1;
    const std::int64_t west = (box.west.e7 >> cell_shift) - 1;
    const std::int64_t east = (box.east.e7 >> cell_shift) + 1;
    std::vector<std::uint32_t> found;
    const auto consider = [&](std::uint32_t index) {
        if (crosses(box, map.nodes[map.segments[index].from], map.nodes[map.segments[index].to])) {
            found.push_back(index);
        }
    };
    if ((north - south) * (east - west) > std::ssize(map.segments)) {
        for (std::uint32_t index = 0; index < map.segments.size(); ++index) {
            consider(index);
        }
        return found;
    }
    for (std::int64_t row = south; row <= north; ++row) {
        for (std::int64_t column = west; column <= east; ++column) {
            std::ranges::for_each(cells_.at(bucket(row, column, cells_.starts.size() - 2)), consider);
        }
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

template <typename Penalty>
std::optional<Snap> RoadGraph::nearest(Position point, End end, double within_m, const Obstacles& obstacles,
                                       Penalty penalty_m) const {
    const double east_scale = metres_a_unit * std::max(0.1, std::cos(point.lat.degrees() * radian));
    const auto offset = [&](std::uint32_t node) {
        return Offset{(static_cast<double>(map.nodes[node].lon.e7) - point.lon.e7) * east_scale,
                      (static_cast<double>(map.nodes[node].lat.e7) - point.lat.e7) * metres_a_unit};
    };
    double best_score = within_m;
    std::optional<std::pair<std::uint32_t, double>> best;
    const auto consider = [&](std::uint32_t index) {
        const RoadMap::Segment& segment = map.segments[index];
        const Offset start = offset(segment.from);
        const Offset finish = offset(segment.to);
        const Offset step{finish.x - start.x, finish.y - start.y};
        double fraction = std::clamp(
            -(start.x * step.x + start.y * step.y) / (step.x * step.x + step.y * step.y + 1e-9), 0.0, 1.0);
        if (const Offset closest{start.x + fraction * step.x, start.y + fraction * step.y};
            closest.x * closest.x + closest.y * closest.y >= best_score * best_score) {
            return;
        }
        if (const std::optional<Span> blocked = obstacles.on(map, index);
            blocked && blocked->contains(fraction)) {
            if (blocked->from == 0 && blocked->to == 1) {
                return;
            }
            fraction = nearest_outside(*blocked, fraction);
        }
        const Offset foot{start.x + fraction * step.x, start.y + fraction * step.y};
        if (const double squared = foot.x * foot.x + foot.y * foot.y; squared < best_score * best_score) {
            if (const double score = std::sqrt(squared) + penalty_m(segment, step) +
                                     junction_penalty_m(*this, index, end, fraction);
                score < best_score && serves_as(end, index)) {
                best_score = score;
                best = {index, fraction};
            }
        }
    };
    // Returns the units of 1e-7 degree from a coordinate to the cell that is `steps` cells away from its own.
    // A segment that is listed in a cell may be a quarter of a cell outside it.
    const auto units_to_cell = [](std::int32_t coordinate, int steps) {
        constexpr int side = 1 << cell_shift;
        const int inside = coordinate & (side - 1);
        const int gap = steps > 0 ? steps * side - inside : inside - (steps + 1) * side;
        return std::max(0, gap - side / 4 - 2);
    };
    const double cell_m = east_scale * (1 << cell_shift);
    for (int ring = 0; (ring - 1.4) * cell_m < best_score; ++ring) {
        for (int north = -ring; north <= ring; ++north) {
            for (int east = -ring; east <= ring; east += std::abs(north) == ring ? 1 : 2 * ring) {
                const Offset gap{units_to_cell(point.lon.e7, east) * east_scale,
                                 units_to_cell(point.lat.e7, north) * metres_a_unit};
                if (gap.x * gap.x + gap.y * gap.y >= best_score * best_score) {
                    continue;
                }
                std::ranges::for_each(
                    cells_.at(bucket((point.lat.e7 >> cell_shift) + north,
                                     (point.lon.e7 >> cell_shift) + east, cells_.starts.size() - 2)),
                    consider);
            }
        }
    }
    if (!best) {
        return std::nullopt;
    }
    Snap snap{{2 * best->first, 2 * best->first + 1}, best->second};
    snap.position =
        between(map.nodes[map.tail(snap.arcs[0])], map.nodes[map.head(snap.arcs[0])], snap.fraction);
    snap.gap_m = rough_distance_m(point, snap.position);
    std::erase_if(snap.arcs, [&](Arc arc) { return !map.is_open(arc); });
    return snap;
}

std::optional<Snap> RoadGraph::snap(Position point, End end, SnapHint hint) const {
    std::optional<Snap> found = nearest(
        point, end, farthest_snap_m, hint.obstacles, [&](const RoadMap::Segment& segment, Offset step) {
            const bool is_enclosed =
                is_named(segment, "motorway") || (segment.flags & RoadMap::Segment::tunnel) != 0;
            const bool is_highway = is_enclosed || is_named(segment, "trunk") || is_named(segment, "primary");
            // A building, or a vehicle that stands still, is seldom on a motorway or in a tunnel.
            const bool is_unlikely =
                hint.is_on_highway ? !is_highway : is_enclosed && !hint.heading && !hint.is_exact;
            return (is_unlikely ? 2 * doubt_m : 0) +
                   (hint.heading && agreement(segment, step, *hint.heading) < 0.5 ? doubt_m : 0);
        });
    if (found && hint.is_on_highway && found->arcs.size() == 2) {
        // Traffic keeps right, so the side that was pointed at gives the direction.
        const Arc drawn = found->arcs.front();
        const double turn =
            bearing(found->position, point) - bearing(map.nodes[map.tail(drawn)], map.nodes[map.head(drawn)]);
        found->arcs = {std::sin(turn * radian) >= 0 ? drawn : drawn + 1};
    }
    return found;
}

std::optional<Snap> RoadGraph::opposite(const Snap& side) const {
    const Arc arc = side.arcs.front();
    if (map.is_open(arc ^ 1)) {
        Snap other = side;
        other.arcs = {arc ^ 1};
        return other;
    }
    const double back = bearing(map.nodes[map.head(arc)], map.nodes[map.tail(arc)]);
    const RoadMap::Segment& own = map.segment(arc);
    return nearest(side.position, End::goal, widest_median_m, {},
                   [&](const RoadMap::Segment& segment, Offset step) {
                       const bool is_twin = is_one_way(segment) && segment.road_class == own.road_class &&
                                            agreement(segment, step, back) > 0.7;
                       return is_twin ? 0 : widest_median_m;
                   });
}

}  // namespace didban::routing
