#pragma once

#include <functional>

#include "routing/closures/closure.hpp"

// These functions make the shape of a closure from what a dispatcher gives. They throw InputError.

namespace didban::routing {

/// Returns the shape for lines that a person drew, and which may therefore be a little beside the street.
ClosureShape drawn_street(std::vector<Line> lines);

ClosureShape circle_area(Position centre, double radius_m);

/// A stretch of street from the road map.
struct MappedStreet {
    ClosureShape shape;
    std::string name;
};

/// Returns the street at the point, from the junction before the point to the junction after it.
MappedStreet block_at(const RoadGraph& roads, Position point);

/// Returns the roads whose name `is_wanted` accepts. Many streets share a name, so only the parts that
/// `is_inside` accepts are taken.
ClosureShape street_named(const RoadGraph& roads, const std::function<bool(const std::string&)>& is_wanted,
                          const std::function<bool(Position)>& is_inside);

}  // namespace didban::routing
