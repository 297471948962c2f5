#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace didban::routing {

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

/// The speeds from which travel times are estimated.
struct TravelRules {
    double straight_kmh = 25;
    double boat_kmh = 40;
    double aircraft_kmh = 200;
    RoadSpeeds road_kmh = [] {
        RoadSpeeds usual{};
        std::ranges::transform(road_classes, usual.begin(), &RoadClass::usual_kmh);
        return usual;
    }();

    bool operator==(const TravelRules&) const = default;
};

}  // namespace didban::routing
