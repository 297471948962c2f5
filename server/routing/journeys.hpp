#pragma once

#include "routing/road_search.hpp"
#include "routing/traveller.hpp"

namespace didban::routing {

struct Journey {
    double seconds = 0;
    double metres = 0;
    bool by_road = false;
    /// The road map should have had a route, and has none.
    bool lacks_route = false;
    Line line;
};

/// The speed at which a unit covers a straight line.
double straight_m_per_s(Mobility mobility, const TravelRules& rules);

/// Journeys that share one end, from a single search.
class Journeys {
public:
    /// `roads` may be null, and `snap` is where `end` lies on them.
    Journeys(const RoadGraph* roads, const TravelRules& rules, Position end, std::optional<Snap> snap,
             RoadSearch::Direction direction = RoadSearch::towards_origins);

    bool is_on_roads() const { return snap_.has_value(); }

    /// No journey of this unit takes less, and it is cheap to know.
    double least_seconds(const Traveller& unit) const;

    /// The time alone, with turnout. It is huge for a unit that roads cannot bring here, so that it comes
    /// last, and for one that takes longer than `most_s`, which spares searching further.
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
