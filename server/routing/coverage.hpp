#pragma once

#include <span>

#include "routing/journeys.hpp"

namespace didban::routing {

inline constexpr std::array<int, 2> coverage_minutes{4, 8};

/// Where help arrives within so many minutes, and not within the band before.
struct Band {
    /// Empty for the gaps, which no band reaches.
    std::optional<int> minutes;
    MultiPolygon area;
    double street_m = 0;
};

struct Coverage {
    /// Only those that have an area. With no roads there are no gaps, since nothing says where people live.
    std::vector<Band> bands;
    double street_m = 0;
    /// The side of the squares that the areas are made of.
    double cell_m = 0;
};

/// A square belongs to the first band within which half of its streets are reached. `roads` may be null.
Coverage cover(std::span<const Traveller> units, const RoadGraph* roads, const std::optional<Box>& box,
               const TravelRules& rules);

/// An unbroken stretch of one street.
struct UncoveredStreet {
    std::string name;
    Line line;
    double metres = 0;
};

/// The stretches that are more than `reach_m` from every hydrant in a straight line, longest first.
std::vector<UncoveredStreet> streets_far_from_hydrants(const RoadGraph& roads,
                                                       std::span<const Position> hydrants, double reach_m,
                                                       const std::optional<Box>& box);

}  // namespace didban::routing
