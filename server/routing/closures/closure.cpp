#include "routing/closures/closure.hpp"

#include <map>

#include "geo/flat_map.hpp"
#include "geo/geodesy.hpp"

namespace didban::routing {
namespace {

/// A line that is drawn a little past a junction does not close the next block.
constexpr double overshoot_m = 10;
/// A road runs along a line if the cosine of the angle between them is more than this, which is about 25
/// degrees.
constexpr double least_agreement = 0.9;

/// A segment, in a plane whose origin is the segment's first node.
struct FlatSegment {
    FlatSegment(const RoadMap& map, std::uint32_t index)
        : from(map.nodes[map.segments[index].from]),
          to(map.nodes[map.segments[index].to]),
          plane(from),
          end(plane(to)) {}

    /// Returns the fraction of the segment at which the straight piece from `a` to `b` crosses it.
    std::optional<double> crossing(Position a, Position b) const {
        const flat::Vector start = plane(a);
        const flat::Vector step = plane(b) - start;
        const double determinant = end.cross(step);
        if (determinant == 0) {
            return std::nullopt;
        }
        const double fraction = start.cross(step) / determinant;
        const double on_piece = start.cross(end) / determinant;
        const bool meets = Span().contains(fraction) && Span().contains(on_piece);
        return meets ? std::optional(fraction) : std::nullopt;
    }

    /// Returns the part of the segment that runs along the straight piece from `a` to `b`.
    std::optional<Span> beside(Position a, Position b, double tolerance_m) const {
        const flat::Vector first = plane(a);
        const flat::Vector last = plane(b);
        const flat::Vector step = last - first;
        if (std::abs(step.dot(end)) <= least_agreement * step.length() * end.length()) {
            return std::nullopt;
        }
        const double one = std::clamp(first.dot(end) / end.dot(end), 0.0, 1.0);
        const double other = std::clamp(last.dot(end) / end.dot(end), 0.0, 1.0);
        const double middle = (one + other) / 2;
        const double apart_m =
            std::abs(step.cross(flat::Vector{end.x * middle, end.y * middle} - first)) / step.length();
        if (one == other || apart_m > tolerance_m) {
            return std::nullopt;
        }
        return Span{std::min(one, other), std::max(one, other)};
    }

    Position from;
    Position to;
    flat::FlatMap plane;
    flat::Vector end;
};

/// Calls visit(segment, a, b) for each straight piece of the line, with each segment that comes near that
/// piece.
template <typename Visit>
void for_each_near(const RoadGraph& roads, const Line& line, double margin_m, Visit visit) {
    for (std::size_t end = 1; end < line.size(); ++end) {
        Box box = box_around(line[end - 1], margin_m);
        const Box other = box_around(line[end], margin_m);
        box.extend({other.south, other.west});
        box.extend({other.north, other.east});
        for (const std::uint32_t segment : roads.segments_in(box)) {
            visit(segment, line[end - 1], line[end]);
        }
    }
}

/// Closes a metre of road on each side of every point where the line crosses a road.
void close_crossings(const RoadGraph& roads, const Line& line, ClosedRoads& closed) {
    for_each_near(roads, line, 1, [&](std::uint32_t segment, Position a, Position b) {
        if (const std::optional<double> fraction = FlatSegment(roads.map, segment).crossing(a, b)) {
            const double metre = 1 / std::max(1.0F, roads.metres(2 * segment));
            closed.close(segment, {std::max(0.0, *fraction - metre), std::min(1.0, *fraction + metre)});
        }
    });
}

void close_lines(const RoadGraph& roads, const ClosureShape& shape, ClosedRoads& closed) {
    ClosedRoads beside;
    for (const Line& line : shape.lines) {
        for_each_near(roads, line, shape.tolerance_m, [&](std::uint32_t segment, Position a, Position b) {
            if (const std::optional<Span> span =
                    FlatSegment(roads.map, segment).beside(a, b, shape.tolerance_m)) {
                beside.close(segment, *span);
            }
        });
    }
    bool runs_along_a_road = false;
    for (const auto& [segment, span] : beside.spans()) {
        const double share = span.to - span.from;
        if (share > 0.5 || share * roads.metres(2 * segment) > overshoot_m) {
            closed.close(segment, span);
            runs_along_a_road = true;
        }
    }
    if (!runs_along_a_road) {
        for (const Line& line : shape.lines) {
            close_crossings(roads, line, closed);
        }
    }
}

void close_area(const RoadGraph& roads, const ClosureShape& shape, ClosedRoads& closed) {
    for (const Polygon& polygon : shape.area) {
        for (const Line& ring : polygon) {
            close_crossings(roads, ring, closed);
        }
    }
    for (const std::uint32_t index : roads.segments_in(bounds_of(shape))) {
        const RoadMap::Segment& segment = roads.map.segments[index];
        if (contains(shape.area, roads.map.nodes[segment.from])) {
            closed.close(index, {0, 0});
        }
        if (contains(shape.area, roads.map.nodes[segment.to])) {
            closed.close(index, {1, 1});
        }
    }
}

}  // namespace

Box bounds_of(const ClosureShape& shape) {
    Box box;
    for (const Polygon& polygon : shape.area) {
        for (const Position corner : polygon.front()) {
            box.extend(corner);
        }
    }
    return box;
}

void close_roads(const RoadGraph& roads, const ClosureShape& shape, ClosedRoads& closed) {
    if (shape.lines.empty()) {
        close_area(roads, shape, closed);
    } else {
        close_lines(roads, shape, closed);
    }
}

double closed_metres(const RoadGraph& roads, const ClosureShape& shape) {
    ClosedRoads closed;
    close_roads(roads, shape, closed);
    double metres = 0;
    for (const auto& [segment, span] : closed.spans()) {
        metres += (span.to - span.from) * roads.metres(2 * segment);
    }
    return metres;
}

}  // namespace didban::routing
