#pragma once

#include <map>

#include "routing/road_search.hpp"
#include "routing/traveller.hpp"

namespace didban::routing {

struct Journey {
    /// The expected time, with turnout. Half of all runs are quicker.
    double seconds = 0;
    double metres = 0;
    bool by_road = false;
    /// True if the place is on the road map but no road that the unit can use leads there.
    bool lacks_route = false;
    Line line;
    /// Nine runs in ten take no longer than this.
    double p90_seconds = 0;
    /// The metres next to the place that are closed to the unit, and that its crew must walk.
    double blocked_m = 0;
    /// The part of `seconds` that is neither turnout nor the fixed part.
    double driving_s = 0;
    /// The rest of `metres` is off the roads.
    RoadLengths metres_by_class{};
};

/// Returns the speed at which a unit covers a straight line.
double straight_m_per_s(Mobility mobility, const TravelRules& rules);

/// Returns the part of a unit's travel time that does not depend on the distance.
double fixed_seconds(const Traveller& unit, const TravelRules& rules);

/// Finds the journeys of many units to one place, or from one place. Units of a similar size share a search.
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
    /// The search for one class of size.
    struct SizeSearch {
        Obstacles obstacles;
        Snap origin;
        RoadSearch search;
    };

    bool uses_roads(const Traveller& unit) const;
    SizeSearch& search_for(const Traveller& unit);
    std::optional<Snap> snap_of(const Traveller& unit, const Obstacles& obstacles) const;
    std::optional<double> road_seconds(SizeSearch& shared, const Snap& other, double most_s) const;
    double off_road_s(const Snap& origin, const Snap& other) const;
    double straight_seconds(const Traveller& unit) const;

    const RoadGraph* roads_;
    const TravelRules& rules_;
    Position end_;
    std::optional<Snap> snap_;
    bool is_outward_;
    double fastest_m_per_s_;
    std::map<VehicleSize, SizeSearch> searches_;
};

/// Returns the journey of one unit to a place. `roads` may be null.
Journey journey_to(Position place, const Traveller& unit, const RoadGraph* roads, const TravelRules& rules,
                   SnapHint hint = {});

}  // namespace didban::routing
