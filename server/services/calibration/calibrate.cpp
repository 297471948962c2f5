#include "services/calibration/calibrate.hpp"

#include "geo/geodesy.hpp"
#include "layers/travel.hpp"
#include "services/calibration/recorded_runs.hpp"
#include "store/imports/complete_reading.hpp"
#include "store/road_cache.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// A leg is long enough to hold its share of red lights, and short enough to have only one likely route.
constexpr Duration shortest_leg = 45s;
constexpr Duration longest_leg = 150s;
constexpr double farthest_from_road_m = 60;

/// Returns the drive between two fixes, unless the route that Didban finds is clearly not the one that was
/// driven.
std::optional<routing::Drive> match_leg(std::span<const fleet::Fix> fixes, routing::Traveller vehicle,
                                        const routing::RoadGraph& roads, const routing::TravelRules& rules) {
    double track_m = 0;
    for (std::size_t end = 1; end < fixes.size(); ++end) {
        track_m += rough_distance_m(fixes[end - 1].position, fixes[end].position);
    }
    vehicle.position = fixes.front().position;
    vehicle.heading = bearing(fixes[0].position, fixes[1].position);
    const double last_heading = bearing(fixes[fixes.size() - 2].position, fixes.back().position);
    const routing::Journey journey =
        routing::journey_to(fixes.back().position, vehicle, &roads, rules, {.heading = last_heading});
    routing::Drive leg =
        routing::Drive::of(to_seconds(fixes.back().time - fixes.front().time), journey, rules);
    const double road_m = journey.metres - leg.off_road_m;
    if (!journey.by_road || leg.off_road_m > farthest_from_road_m || leg.turning_s > 1 ||
        road_m > 1.3 * track_m + 50 || road_m < 0.8 * track_m - 50) {
        return std::nullopt;
    }
    // The distance between a fix and its road is the error of GPS, and was not driven.
    leg.off_road_m = 0;
    return leg;
}

std::vector<routing::Drive> match_legs(const RecordedRun& run, const routing::RoadGraph& roads,
                                       const routing::TravelRules& rules) {
    std::vector<routing::Drive> legs;
    for (std::size_t first = 0, last = 1; last < run.track.size(); ++last) {
        const Duration length = run.track[last].time - run.track[first].time;
        if (length < shortest_leg) {
            continue;
        }
        if (length <= longest_leg) {
            if (const auto leg = match_leg(std::span(run.track).subspan(first, last - first + 1), run.vehicle,
                                           roads, rules)) {
                legs.push_back(*leg);
            }
        }
        first = last;
    }
    return legs;
}

/// Returns the median turnout, or the setting if few runs have one.
double usual_turnout_s(const std::vector<RecordedRun>& runs, double setting_s) {
    std::vector<double> turnouts;
    for (const RecordedRun& run : runs) {
        if (run.is_from_base && run.set_out) {
            turnouts.push_back(to_seconds(*run.set_out - run.dispatched));
        }
    }
    return turnouts.size() < routing::least_runs_to_fit ? setting_s : routing::quantile(turnouts, 0.5);
}

/// Finds each run's route as `calibration` would have chosen it. Runs that have no route are left out.
std::vector<routing::Run> route_runs(const std::vector<RecordedRun>& recorded,
                                     const routing::RoadGraph* roads, const routing::Uncalibrated& settings,
                                     const routing::Calibration& calibration) {
    const double assumed_turnout_s = usual_turnout_s(recorded, settings.turnout_s);
    std::vector<routing::Run> runs;
    for (const RecordedRun& one : recorded) {
        routing::Run run{one.incident, layers::hour_of_day(one.dispatched)};
        routing::TravelRules rules = settings.rules;
        calibration.apply(rules, run.hour);
        const routing::Journey journey = routing::journey_to(one.destination, one.vehicle, roads, rules);
        if (roads != nullptr && !journey.by_road) {
            continue;
        }
        double travel_s = to_seconds(one.arrived - one.set_out.value_or(one.dispatched));
        if (one.is_from_base && one.set_out) {
            run.turnout_s = to_seconds(*one.set_out - one.dispatched);
        } else if (one.is_from_base) {
            travel_s = std::max(0.0, travel_s - assumed_turnout_s);
        }
        run.start = one.vehicle.position;
        if (one.is_from_base) {
            run.station = one.station;
            run.start = *one.station_place;
        }
        run.whole = routing::Drive::of(travel_s, journey, rules);
        if (roads != nullptr) {
            run.legs = match_legs(one, *roads, rules);
        }
        runs.push_back(std::move(run));
    }
    return runs;
}

}  // namespace

CalibrationResult calibrate(const Workspace& workspace, Period period, bool dry_run) {
    store::Store store = workspace.open_store();
    RecordedRuns recorded;
    std::shared_ptr<const routing::RoadGraph> roads;
    routing::Calibration in_force;
    const auto is_any = [](const store::StagedImport&) { return true; };
    store::read_between_imports(store, is_any, [&] {
        recorded = read_recorded_runs(workspace.context(store), period);
        roads = store::road_graph(store);
        in_force = layers::calibration_in_force(store, roads != nullptr);
    });
    const fleet::DispatchRules& rules = workspace.settings.rules.dispatch;
    const routing::Uncalibrated settings{rules, to_seconds(rules.turnout)};
    std::vector<routing::Run> runs = route_runs(recorded.runs, roads.get(), settings, in_force);

    CalibrationResult result{.runs = runs.size(),
                             .late_en_route = recorded.late_en_route,
                             .left_out = recorded.left_out,
                             .before = routing::score(runs, settings, in_force)};
    result.runs_with_track =
        std::ranges::count_if(runs, [](const routing::Run& run) { return !run.legs.empty(); });
    if (runs.size() < recorded.runs.size()) {
        result.left_out["with no route on the road map"] = recorded.runs.size() - runs.size();
    }
    if (runs.size() < routing::least_runs_to_fit) {
        return result;
    }
    if (roads) {
        // Other speeds choose other routes, so the routes are found again with a first fit.
        runs = route_runs(recorded.runs, roads.get(), settings, routing::fit_speeds_alone(runs, settings));
    }
    result.fit = routing::fit_calibration(runs, settings, roads != nullptr);
    result.objection = routing::objection_to(*result.fit, runs, result.before);
    if (!dry_run && result.objection.empty()) {
        store.write([&] {
            store.calibrations().add({clock_now(), std::ssize(runs), result.fit->calibration});
        });
        result.is_applied = true;
    }
    return result;
}

std::optional<store::StoredCalibration> undo_calibration(const Workspace& workspace, bool all) {
    store::Store store = workspace.open_store();
    store.write([&] {
        if (!store.calibrations().remove_latest()) {
            refuse("there is no calibration to undo; the settings apply");
        }
        while (all && store.calibrations().remove_latest()) {
        }
    });
    return store.calibrations().latest();
}

std::optional<store::StoredCalibration> latest_calibration(const Workspace& workspace) {
    return workspace.open_store().calibrations().latest();
}

}  // namespace didban::services
