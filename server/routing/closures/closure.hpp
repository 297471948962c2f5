#pragma once

#include <string>

#include "routing/road_graph.hpp"
#include "util/time.hpp"

namespace didban::routing {

/// What a closure closes. It is kept as geometry, so that it outlives the road map on which it was made.
struct ClosureShape {
    /// The roads that run along these lines are closed, and the roads that cross them stay open. If there are
    /// no lines, every road inside `area` is closed.
    std::vector<Line> lines;
    /// The furthest that a road may be from a line and still count as running along it.
    double tolerance_m = 0;
    /// If there are lines, this is a band around them, which is only for drawing.
    MultiPolygon area;
};

/// A street or an area that vehicles cannot use for a period.
struct Closure {
    /// It is 0 until the closure is stored.
    std::int64_t id = 0;
    ClosureShape shape;
    /// The name of the street, if it is known.
    std::string street;
    std::string reason;
    Time from;
    /// The moment at which the road is open again. It is empty for a closure until further notice.
    std::optional<Time> to;
    std::string actor;
    Time created;

    bool has_ended(Time now) const { return to && *to <= now; }
    bool is_active(Time now) const { return from <= now && !has_ended(now); }
};

Box bounds_of(const ClosureShape& shape);

/// Adds the roads that the shape closes. If its lines run along no road, they close the roads that they
/// cross, as a road block does.
void close_roads(const RoadGraph& roads, const ClosureShape& shape, ClosedRoads& closed);

/// Returns the length of road that the shape closes.
double closed_metres(const RoadGraph& roads, const ClosureShape& shape);

}  // namespace didban::routing
