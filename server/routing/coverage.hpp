#pragma once

#include <span>

#include "routing/journeys.hpp"

namespace didban::routing {

inline constexpr std::array<int, 2> coverage_minutes{4, 8};

/// The area that help reaches within `minutes`, without the area of the faster band.
struct Band {
    /// It is empty for the gaps, which are the streets that help does not reach in time.
    std::optional<int> minutes;
    MultiPolygon area;
    double street_m = 0;
    /// The streets that are in this band by the 90th percentile of the time to arrive.
    double p90_street_m = 0;
};

/// Chooses whether the areas show the expected times or their 90th percentile.
enum class Percentile { median, p90 };

struct Coverage {
    /// Empty bands are left out. With no roads there are no gaps, because nothing says where people live.
    std::vector<Band> bands;
    double street_m = 0;
    /// The side of the squares that the areas are made of. On a large map, gaps far from every unit have
    /// larger ones.
    double cell_m = 0;
};

/// Divides the map into squares, and puts each in the first band in which the units reach half of its
/// streets. `roads` may be null.
Coverage cover(std::span<const Traveller> units, const RoadGraph* roads, const std::optional<Box>& box,
               const TravelRules& rules, Percentile drawn = Percentile::median);

}  // namespace didban::routing
