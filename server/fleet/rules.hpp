#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>

#include "core/time.hpp"

namespace didban {

struct RoadClass {
    /// As OpenStreetMap's highway tag has it.
    std::string_view name;
    double usual_kmh = 0;
};

/// Their places in this list are stored: add to its end.
inline constexpr std::array<RoadClass, 15> road_classes{{{"motorway", 80},
                                                         {"motorway_link", 45},
                                                         {"trunk", 65},
                                                         {"trunk_link", 40},
                                                         {"primary", 45},
                                                         {"primary_link", 30},
                                                         {"secondary", 40},
                                                         {"secondary_link", 25},
                                                         {"tertiary", 35},
                                                         {"tertiary_link", 25},
                                                         {"unclassified", 30},
                                                         {"residential", 25},
                                                         {"living_street", 10},
                                                         {"service", 15},
                                                         {"track", 15}}};

/// In km/h, by class.
using RoadSpeeds = std::array<double, road_classes.size()>;

struct DispatchRules {
    Duration turnout = std::chrono::minutes(1);
    Duration target = std::chrono::minutes(8);
    double arrival_radius_m = 100;
    double straight_kmh = 25;
    double boat_kmh = 40;
    double aircraft_kmh = 200;
    RoadSpeeds road_kmh = [] {
        RoadSpeeds usual{};
        std::ranges::transform(road_classes, usual.begin(), &RoadClass::usual_kmh);
        return usual;
    }();

    bool operator==(const DispatchRules&) const = default;
};

/// Any faster, and a unit near a hospital or an incident may only be driving past.
inline constexpr double arriving_kmh = 30;

/// What an operator may tune. data/didban.toml explains each, and holds the same defaults.
struct Rules {
    Duration track_gap = std::chrono::minutes(10);
    Duration stale_after = std::chrono::minutes(5);
    Duration silent_after = std::chrono::minutes(10);

    double worst_accuracy_m = 250;
    double fastest_ground_kmh = 220;
    double fastest_water_kmh = 130;
    double fastest_air_kmh = 1000;

    double speed_limit_kmh = 130;
    double base_radius_m = 100;
    double hospital_radius_m = 150;
    double exit_margin_m = 25;

    /// Identifiers that are neither registered nor bound.
    double most_strangers = 50'000;

    DispatchRules dispatch;

    /// How far each device's clock is ahead, by Identity::key.
    std::map<std::string, Duration, std::less<>> clock_offsets;

    bool operator==(const Rules&) const = default;
};

}  // namespace didban
