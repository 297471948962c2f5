#include "fleet/position/quality.hpp"

#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// Receivers scatter by this much among tall buildings, and dispatchers by this much on a map.
constexpr double scatter_m = 150;
constexpr double manual_scatter_m = 3000;

/// So many fixes in agreement overturn a marker that has at most `weak_support` behind it, and any other
/// marker once they have lasted `lasting`.
constexpr std::size_t convincing_run = 5;
constexpr std::size_t weak_support = 3;
constexpr Duration lasting = 10min;
constexpr Duration memory = 2h;

double fastest_kmh(Mobility mobility, const Rules& rules) {
    return mobility == Mobility::ground  ? rules.fastest_ground_kmh
           : mobility == Mobility::water ? rules.fastest_water_kmh
                                         : rules.fastest_air_kmh;
}

double uncertainty_m(const Fix& fix) {
    return fix.quality == Quality::manual ? manual_scatter_m : fix.accuracy_m.value().value_or(0);
}

/// The fixes since the marker that were taken for jumps and lead up to `fix`, latest first.
std::vector<Fix> agreeing_run(const Unit& unit, const Fix& fix, Time since, const Rules& rules,
                              FleetRepository& repository) {
    const std::vector<Fix> recent = repository.fixes(unit.id, {std::max(since, fix.time - memory), fix.time});
    std::vector<Fix> run;
    for (auto earlier = recent.rbegin(); earlier != recent.rend(); ++earlier) {
        if (earlier->quality != Quality::jump) {
            continue;
        }
        if (!is_reachable(*earlier, run.empty() ? fix : run.back(), unit, rules)) {
            break;
        }
        run.push_back(*earlier);
    }
    return run;
}

}  // namespace

Quality judge_alone(const Fix& fix, decode::Doubt doubt, const Unit& unit, const Rules& rules) {
    if (doubt == decode::Doubt::simulated) {
        return Quality::simulated;
    }
    if (doubt == decode::Doubt::estimated) {
        return Quality::estimated;
    }
    if (doubt == decode::Doubt::coarse || fix.accuracy_m.value() > rules.worst_accuracy_m) {
        return Quality::inaccurate;
    }
    return fix.speed_kmh.value() > fastest_kmh(unit.mobility, rules) ? Quality::too_fast : Quality::good;
}

bool is_reachable(const Fix& from, const Fix& to, const Unit& unit, const Rules& rules, Duration leeway) {
    double kmh = fastest_kmh(unit.mobility, rules);
    if (unit.mobility == Mobility::unknown) {
        // An unassigned device is taken to be on the ground unless its own speed says otherwise.
        const double reported = std::max(from.speed_kmh.value(), to.speed_kmh.value()).value_or(0);
        kmh = std::max(rules.fastest_ground_kmh, std::min(kmh, reported * 1.5));
    }
    const double reach_m = kmh / 3.6 * to_seconds(std::chrono::abs(to.time - from.time) + leeway);
    return rough_distance_m(from.position, to.position) <=
           reach_m + scatter_m + uncertainty_m(from) + uncertainty_m(to);
}

void regrade(UnitId unit, Fix fix, Quality quality, const Arrival& arrival, FleetRepository& repository) {
    fix.quality = quality;
    repository.record({unit, fix}, arrival.received);
}

bool recover(const Unit& unit, const Fix& fix, const Arrival& arrival, const Rules& rules,
             FleetRepository& repository) {
    const Fix marker = *repository.last_position(unit.id).marker;
    const std::vector<Fix> run = agreeing_run(unit, fix, marker.time, rules, repository);
    if (run.size() + 1 < convincing_run) {
        return false;
    }
    std::vector<Fix> support = repository.fixes(unit.id, {marker.time - memory, marker.time});
    std::erase_if(support, [](const Fix& earlier) { return !is_trusted(earlier.quality); });
    const bool is_weak = support.size() <= weak_support;
    if (!is_weak && fix.time - run.back().time < lasting) {
        return false;
    }
    for (const Fix& earlier : support) {
        if (is_weak && !is_reachable(earlier, run.back(), unit, rules)) {
            regrade(unit.id, earlier, Quality::outvoted, arrival, repository);
        }
    }
    for (const Fix& agreeing : run) {
        regrade(unit.id, agreeing, &agreeing == &run.back() ? Quality::recovered : Quality::good, arrival,
                repository);
    }
    return true;
}

}  // namespace didban::fleet
