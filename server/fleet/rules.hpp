#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <string>

#include "routing/travel_rules.hpp"
#include "util/time.hpp"

namespace didban::fleet {

struct DispatchRules : routing::TravelRules {
    Duration turnout = std::chrono::minutes(1);
    Duration target = std::chrono::minutes(8);
    double arrival_radius_m = 100;
    bool operator==(const DispatchRules&) const = default;
};

/// How long each part of an incident may take before it raises an alert. Zero turns that timer off.
struct TimerRules {
    Duration no_answer = std::chrono::minutes(1);
    Duration not_set_out = std::chrono::minutes(3);
    Duration on_scene_ems = std::chrono::minutes(30);
    Duration on_scene_fire = std::chrono::hours(2);
    Duration at_hospital = std::chrono::minutes(30);
    Duration call_waiting = std::chrono::minutes(2);
    bool operator==(const TimerRules&) const = default;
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
    double most_unregistered = 50'000;

    DispatchRules dispatch;
    TimerRules timers;

    /// How far each device's clock is ahead, by Identity::key.
    std::map<std::string, Duration, std::less<>> clock_offsets;

    bool operator==(const Rules&) const = default;
};

}  // namespace didban::fleet
