#pragma once

#include "routing/road_search.hpp"
#include "routing/traveller.hpp"

namespace didban::routing {

struct Journey {
    double seconds = 0;
    double metres = 0;
    bool by_road = false;
    /// True if the place is on the road map but no road leads there from the unit.
    bool lacks_route = false;
    Line line;
};

/// Returns the speed at which a unit covers a straight line.
double straight_m_per_s(Mobility mobility, const TravelRules& rules);

/// Finds the journeys of many units to one place, or from one place, with a single search.
class Journeys {
public:
    /// `roads` may be null, and `snap` is where `end` lies on them.
    Journeys(const RoadGraph* roads, const TravelRules& rules, Position end, std::optional<Snap> snap,
             RoadSearch::Direction direction = RoadSearch::towards_origins);

    bool is_on_roads() const { return snap_.has_value(); }

    /// Returns a lower bound of the unit's time, without searching.
    double least_seconds(const Traveller& unit) const;

    /// Returns the unit's time with turnout, for ranking. A unit with no route gets a huge time, so that it
    /// comes last. So does a unit that needs more than `most_s`, which lets the search stop early.
    double rank_seconds(const Traveller& unit, double most_s);

    Journey journey(const Traveller& unit);

private:
    std::optional<Snap> snap_of(const Traveller& unit) const;
    bool is_joined(const std::optional<Snap>& other) const;
    double off_road_s(const Snap& other) const;

    const RoadGraph* roads_;
    const TravelRules& rules_;
    Position end_;
    std::optional<Snap> snap_;
    bool is_outward_;
    double fastest_m_per_s_;
    std::optional<RoadSearch> search_;
};

}  // namespace didban::routing
