#pragma once

#include <map>
#include <string>

#include "core/time.hpp"

namespace didban {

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

    /// How far each device's clock is ahead, by Identity::key.
    std::map<std::string, Duration, std::less<>> clock_offsets;

    bool operator==(const Rules&) const = default;
};

}  // namespace didban
