#include "services/calibration/recorded_runs.hpp"

#include "geo/geodesy.hpp"
#include "layers/units.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// More runs than this would change the fit very little, and the newest are the most like today's.
constexpr std::size_t most_runs = 20'000;
constexpr Duration longest_run = 1h;
constexpr double farthest_run_m = 60'000;

/// A unit that is further than this from its start has left. GPS wanders by less.
constexpr double has_left_m = 50;
/// A fix tells where a unit was at a moment if it is this close in time, or if the unit was standing.
constexpr Duration close_in_time = 30s;
constexpr Duration longest_standing = 10min;
constexpr double standing_kmh = 5;

std::vector<dispatch::Assignment> newest_assignments(const layers::LayerContext& context, Period period) {
    std::vector<dispatch::Assignment> assignments;
    context.store.incidents().for_each(period, 0, false, [&](const dispatch::Incident& incident) {
        assignments.insert(assignments.end(), incident.assignments.begin(), incident.assignments.end());
    });
    std::ranges::stable_sort(assignments, {}, &dispatch::Assignment::dispatched);
    if (assignments.size() > most_runs) {
        assignments.erase(assignments.begin(), assignments.end() - most_runs);
    }
    return assignments;
}

std::vector<fleet::Fix> fixes_around(const layers::LayerContext& context,
                                     const dispatch::Assignment& assignment) {
    const Time end = std::min(assignment.arrived().value_or(assignment.ended().value_or(latest_time)),
                              assignment.dispatched + longest_run);
    std::vector<fleet::Fix> fixes;
    context.store.history().for_each_fix(
        {.codes = {assignment.code}, .period = {assignment.dispatched - longest_standing, end}},
        [&](const fleet::UnitRecord&, std::span<const fleet::Fix> some) {
            std::ranges::copy_if(some, std::back_inserter(fixes), fleet::is_trusted, &fleet::Fix::quality);
        });
    return fixes;
}

/// Returns where the track shows the unit when it was sent.
std::optional<Position> tracked_start(const std::vector<fleet::Fix>& fixes, Time dispatched) {
    const auto after = std::ranges::upper_bound(fixes, dispatched, {}, &fleet::Fix::time);
    if (after != fixes.begin()) {
        const fleet::Fix& before = *std::prev(after);
        if (dispatched - before.time <= close_in_time ||
            before.speed_kmh.value().value_or(0) < standing_kmh) {
            return before.position;
        }
    }
    if (after != fixes.end() && after->time - dispatched <= close_in_time) {
        return after->position;
    }
    return std::nullopt;
}

/// Crews press their buttons late or not at all. Where the track shows an earlier time, that time is taken.
void correct_by_track(RecordedRun& run, const std::vector<fleet::Fix>& fixes, double arrival_radius_m) {
    const auto first = std::ranges::lower_bound(fixes, run.dispatched, {}, &fleet::Fix::time);
    const auto arrival = std::find_if(first, fixes.end(), [&](const fleet::Fix& fix) {
        return fix.speed_kmh.value() <= fleet::arriving_kmh &&
               rough_distance_m(fix.position, run.destination) <= arrival_radius_m;
    });
    if (arrival != fixes.end()) {
        run.arrived = std::min(run.arrived, arrival->time);
    }
    const auto outside = std::find_if(first, arrival, [&](const fleet::Fix& fix) {
        return rough_distance_m(fix.position, run.vehicle.position) > has_left_m;
    });
    if (outside == arrival) {
        return;
    }
    if (!run.set_out || *run.set_out > outside->time) {
        const bool is_seen_leaving =
            outside != fixes.begin() && outside->time - std::prev(outside)->time <= close_in_time;
        run.set_out = is_seen_leaving ? std::optional(std::max(run.dispatched, std::prev(outside)->time))
                                      : std::nullopt;
    }
    run.track.assign(outside, arrival);
}

/// Returns true if no vehicle that set out at this time could have arrived when the run did.
bool is_too_late_to_set_out(Time time, const RecordedRun& run) {
    constexpr double starting_and_stopping_s = 10;
    constexpr double fastest_straight_kmh = 130;
    const double metres = rough_distance_m(run.vehicle.position, run.destination);
    return to_seconds(run.arrived - time) < starting_and_stopping_s + metres * 3.6 / fastest_straight_kmh;
}

class RunReader {
public:
    explicit RunReader(const layers::LayerContext& context) : context_(context) {
        for (layers::UnitView& view : layers::read_unit_views(context)) {
            const std::string code = view.details->code;
            units_.emplace(code, std::move(view));
        }
        context.store.assets().for_each(registry::AssetLayer::stations, [&](const registry::Asset& station) {
            stations_[station.code] = registry::anchor_of(station.geometry);
        });
    }

    void add(const dispatch::Assignment& assignment, RecordedRuns& found) {
        const auto unit = units_.find(assignment.code);
        const dispatch::Capability capability =
            unit != units_.end() ? unit->second.details->capability
                                 : dispatch::capability_of({.code = assignment.code}, {}, context_.standards);
        if (capability.mobility == Mobility::air || capability.mobility == Mobility::water) {
            ++found.left_out["by boat or aircraft"];
            return;
        }
        std::vector<fleet::Fix> fixes;
        if (unit != units_.end() && unit->second.last_position.marker) {
            fixes = fixes_around(context_, assignment);
        }
        const std::optional<Position> station = stations_[assignment.station];
        std::optional<Position> start = tracked_start(fixes, assignment.dispatched);
        if (!start) {
            start = station;
        }
        if (!start) {
            ++found.left_out["with neither a track nor a registered station"];
            return;
        }
        RecordedRun run{
            .incident = assignment.incident,
            .vehicle = {.position = *start, .size = capability.size},
            .destination = assignment.destination,
            .is_from_base = station && rough_distance_m(*start, *station) <= context_.rules.base_radius_m,
            .station = assignment.station,
            .station_place = station,
            .dispatched = assignment.dispatched,
            .set_out = assignment.set_out(),
            .arrived = assignment.arrived().value_or(latest_time)};
        correct_by_track(run, fixes, context_.rules.dispatch.arrival_radius_m);
        if (run.arrived == latest_time) {
            ++found.left_out["with no arrival"];
        } else if (run.arrived - run.dispatched > longest_run ||
                   rough_distance_m(*start, run.destination) > farthest_run_m) {
            ++found.left_out["longer than an hour or 60 km"];
        } else if (const Time set_out = run.set_out.value_or(run.dispatched);
                   set_out < run.dispatched || run.arrived < set_out) {
            ++found.left_out["with times out of order"];
        } else if (is_too_late_to_set_out(run.dispatched, run)) {
            ++found.left_out["quicker than the distance allows"];
        } else {
            // Such a press would count the drive as turnout. The time from dispatch to arrival is still good.
            if (run.set_out && is_too_late_to_set_out(*run.set_out, run)) {
                run.set_out.reset();
                ++found.late_en_route;
            }
            found.runs.push_back(std::move(run));
        }
    }

private:
    const layers::LayerContext& context_;
    std::map<std::string, layers::UnitView> units_;
    std::map<std::string, std::optional<Position>> stations_;
};

}  // namespace

RecordedRuns read_recorded_runs(const layers::LayerContext& context, Period period) {
    RunReader reader(context);
    RecordedRuns found;
    for (const dispatch::Assignment& assignment : newest_assignments(context, period)) {
        reader.add(assignment, found);
    }
    return found;
}

}  // namespace didban::services
