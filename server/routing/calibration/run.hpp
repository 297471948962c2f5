#pragma once

#include <string>
#include <vector>

#include "routing/journeys.hpp"

namespace didban::routing {

/// A drive whose real time is known, with the route that Didban finds for it.
struct Drive {
    double seconds = 0;
    RoadLengths road_m{};
    double off_road_m = 0;
    /// The part of the estimate that depends on no speed, such as turning round.
    double turning_s = 0;

    /// `journey` was found with `rules`.
    static Drive of(double seconds, const Journey& journey, const TravelRules& rules);

    /// Returns the estimate without the fixed part.
    double driving_s(const TravelRules& rules) const;
};

/// One unit's way to one incident.
struct Run {
    /// The runs of one incident have much in common, so they are left out of a fit together.
    std::int64_t incident = 0;
    /// The hour of Tehran's clock in which the unit was sent.
    int hour = 0;
    /// It is known only for a unit that left from its base.
    std::optional<double> turnout_s;
    /// The drive from setting out to arriving.
    Drive whole;
    /// Parts of that drive, between fixes of the unit's track. They have no fixed part.
    std::vector<Drive> legs;
    /// The code of the station that the run began at. It is empty for a run that began elsewhere.
    std::string station;
    Position start;
};

/// Returns the value that `share` of the values do not exceed. There must be at least one value.
double quantile(std::vector<double> values, double share);

}  // namespace didban::routing
