#include "dispatch/incidents/status_inference.hpp"

#include "geo/geodesy.hpp"

namespace didban::dispatch {
namespace {

/// A parked receiver reports small speeds and wanders a little. A unit has set out only beyond these.
constexpr double driving_kmh = 15;
constexpr double set_out_m = 150;

/// A vehicle at an incident may move to a hydrant or make room, and is still on scene.
constexpr double scene_margin_m = 150;

bool is_at_own_station(const fleet::Unit& unit) {
    constexpr std::string_view prefix = "in/stations/";
    return std::ranges::any_of(unit.conditions, [&](std::string_view condition) {
        return condition.starts_with(prefix) && condition.substr(prefix.size()) == unit.station;
    });
}

bool is_inside_hospital(const fleet::Unit& unit) {
    return std::ranges::any_of(
        unit.conditions, [](std::string_view condition) { return condition.starts_with("in/hospitals/"); });
}

}  // namespace

std::string_view StatusInference::observe(const fleet::Unit& unit, const fleet::Fix& fix,
                                          const Assignment* mission) {
    Memory& memory = units_[unit.id];
    const bool is_at_base = is_at_own_station(unit);
    std::string_view signal = is_at_base ? "gps_at_base" : "gps_away";
    if (mission != nullptr) {
        signal = signal_on_mission(unit, fix, *mission, memory);
    }
    if (signal.empty() || signal == memory.last_signal) {
        return {};
    }
    memory.last_signal = signal;
    return signal;
}

std::string_view StatusInference::signal_on_mission(const fleet::Unit& unit, const fleet::Fix& fix,
                                                    const Assignment& mission, Memory& memory) const {
    const bool is_at_base = is_at_own_station(unit);
    const double speed_kmh = fix.speed_kmh.value().value_or(0);
    const double to_scene_m = rough_distance_m(fix.position, mission.destination);
    if (to_scene_m <= rules_.dispatch.arrival_radius_m && speed_kmh <= fleet::arriving_kmh) {
        return "gps_on_scene";
    }
    if (mission.steps[Assignment::seen_on_scene]) {
        if (to_scene_m <= rules_.dispatch.arrival_radius_m + scene_margin_m) {
            return {};
        }
        if (is_at_base) {
            return "gps_at_base";
        }
        if (is_inside_hospital(unit) && speed_kmh <= fleet::arriving_kmh) {
            return "gps_at_hospital";
        }
        return "gps_moving";
    }
    if (!memory.start) {
        memory.start = fix.position;
    }
    const bool has_moved = !is_at_base && rough_distance_m(*memory.start, fix.position) > set_out_m;
    if (has_moved || speed_kmh > driving_kmh || memory.last_signal == "gps_on_scene") {
        return "gps_moving";
    }
    return {};
}

void StatusInference::start_mission(fleet::UnitId unit, const std::optional<fleet::Fix>& marker) {
    Memory& memory = units_[unit] = {};
    if (marker) {
        memory.start = marker->position;
    }
}

void StatusInference::note_arrival(fleet::UnitId unit) {
    units_[unit].last_signal = "gps_on_scene";
}

void StatusInference::check_again(fleet::UnitId unit) {
    if (const auto found = units_.find(unit); found != units_.end()) {
        found->second.last_signal = {};
        found->second.has_status = false;
    }
}

}  // namespace didban::dispatch
