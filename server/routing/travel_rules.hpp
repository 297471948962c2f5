#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <string_view>
#include <vector>

#include "geo/position.hpp"

namespace didban::routing {

class ClosedRoads;

struct RoadClass {
    /// The value of OpenStreetMap's highway tag.
    std::string_view name;
    double usual_kmh = 0;
};

/// Stored road maps refer to a class by its place in this list, so a new class must go at the end.
inline constexpr std::array<RoadClass, 15> road_classes{{{"motorway", 80},
                                                         {"motorway_link", 45},
                                                         {"trunk", 65},
                                                         {"trunk_link", 40},
                                                         {"primary", 50},
                                                         {"primary_link", 30},
                                                         {"secondary", 45},
                                                         {"secondary_link", 25},
                                                         {"tertiary", 40},
                                                         {"tertiary_link", 25},
                                                         {"unclassified", 35},
                                                         {"residential", 30},
                                                         {"living_street", 10},
                                                         {"service", 15},
                                                         {"track", 15}}};

/// The speed of each class of road, in km/h.
using RoadSpeeds = std::array<double, road_classes.size()>;

/// The seconds that the runs from one station add to the fixed part, because of its exit and its
/// neighbourhood. They are negative for a quick station.
struct StationDelay {
    Position place;
    double seconds = 0;

    bool operator==(const StationDelay&) const = default;
};

/// The figures from which travel times are estimated. The settings give them, and a calibration and the
/// closures then change a copy of them for one moment.
struct TravelRules {
    double straight_kmh = 25;
    double boat_kmh = 40;
    double aircraft_kmh = 200;
    RoadSpeeds road_kmh = [] {
        RoadSpeeds usual{};
        std::ranges::transform(road_classes, usual.begin(), &RoadClass::usual_kmh);
        return usual;
    }();

    /// Every run of a road vehicle takes this long on top of its driving: to pull out, to find the door and
    /// to stop.
    double fixed_s = 30;
    std::vector<StationDelay> station_delays;

    /// Nine in ten runs that are expected to take `margin_run_s` are late by less than this.
    double travel_margin_s = 110;
    static constexpr double margin_run_s = 240;
    /// The same margin for a turnout.
    double turnout_margin_s = 45;

    /// It is null when no road is closed.
    std::shared_ptr<const ClosedRoads> closed;

    /// Returns the 90th percentile of a time to arrive. The delays along a run are taken as independent, so
    /// their squares add up, and the margin grows with the square root of the time.
    double p90_s(double turnout_s, double travel_s) const {
        const double of_turnout = turnout_s > 0 ? turnout_margin_s * turnout_margin_s : 0;
        const double of_travel = travel_margin_s * travel_margin_s * travel_s / margin_run_s;
        return turnout_s + travel_s + std::sqrt(of_turnout + of_travel);
    }

    bool operator==(const TravelRules&) const = default;
};

}  // namespace didban::routing
