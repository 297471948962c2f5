#pragma once

#include "routing/road_graph.hpp"

namespace didban::routing {

/// An unbroken stretch of one street.
struct UncoveredStreet {
    std::string name;
    Line line;
    double metres = 0;
};

/// Returns the stretches that are more than `reach_m` from every hydrant in a straight line, longest first.
std::vector<UncoveredStreet> streets_far_from_hydrants(const RoadGraph& roads,
                                                       std::span<const Position> hydrants, double reach_m,
                                                       const std::optional<Box>& box);

}  // namespace didban::routing
