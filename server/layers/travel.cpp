#include "layers/travel.hpp"

#include "codes/calendar.hpp"
#include "layers/units.hpp"
#include "store/repositories/calibrations.hpp"
#include "store/road_cache.hpp"

namespace didban::layers {

Travel travel_at(const LayerContext& context, Time time) {
    Travel travel{store::road_graph(context.store), context.rules.dispatch};
    const routing::Calibration calibration = calibration_in_force(context.store, travel.roads != nullptr);
    const int hour = hour_of_day(time);
    calibration.apply(travel.rules, hour);
    if (calibration.turnout_s) {
        travel.rules.turnout = Duration(std::llround(calibration.turnout_s->at(hour) * 1000));
    }
    if (travel.roads) {
        travel.rules.closed = store::closed_roads(context.store, *travel.roads, time);
    }
    return travel;
}

int hour_of_day(Time time) {
    const Time shown = to_wall_clock(time);
    return static_cast<int>((shown - std::chrono::floor<std::chrono::days>(shown)) / std::chrono::hours(1));
}

routing::Calibration calibration_in_force(store::Store& store, bool has_roads) {
    routing::Calibration calibration =
        store.calibrations().latest().value_or(store::StoredCalibration()).figures;
    if (calibration.is_by_road != has_roads) {
        calibration.forget_travel();
    }
    return calibration;
}

dispatch::Capability vehicle_with_code(const LayerContext& context, const std::string& code) {
    const registry::Asset asset =
        context.store.assets().find(registry::AssetLayer::units, code).value_or(registry::Asset());
    return dispatch::capability_of({.code = code, .roles = to_text(lookup(asset.fields, "roles"))}, asset,
                                   context.standards);
}

dispatch::ArrivalEstimates estimate_arrivals(
    const LayerContext& context, const dispatch::Incident& incident,
    const std::function<fleet::LastPosition(fleet::UnitId)>& last_position_of) {
    dispatch::ArrivalEstimates estimates;
    if (std::ranges::none_of(incident.assignments, dispatch::is_on_the_way)) {
        return estimates;
    }
    const dispatch::AdviceContext advice = advice_context(context);
    for (const dispatch::Assignment& assignment : incident.assignments) {
        if (!dispatch::is_on_the_way(assignment)) {
            continue;
        }
        const Time just_before = assignment.dispatched - Duration(1);
        const std::vector<fleet::StatusEntry> statuses =
            context.store.history().statuses(assignment.unit, {just_before, just_before});
        // A unit that has never given a status is recommended from its station too.
        const bool was_at_base = statuses.empty() || statuses.back().status == "at_base" ||
                                 statuses.back().status == fleet::unknown_status;
        if (auto estimate =
                dispatch::estimate_arrival(advice, assignment, vehicle_with_code(context, assignment.code),
                                           last_position_of(assignment.unit), was_at_base)) {
            estimates.emplace(assignment.id, std::move(*estimate));
        }
    }
    return estimates;
}

const std::vector<Field>& next_arrival_fields() {
    using enum FieldType;
    static const std::vector<Field> fields{
        {"eta_unit", text, "The unit on its way that will arrive next"},
        {"eta_s", real, "Seconds from now until it arrives"},
        {"eta_p90_s", real, "Nine times in ten it arrives within so many seconds"},
        {"eta_unsure", boolean, "True when that unit has no trusted position now"}};
    return fields;
}

std::vector<Value> next_arrival_values(const dispatch::Incident& incident,
                                       const dispatch::ArrivalEstimates& estimates) {
    if (estimates.empty()) {
        return std::vector<Value>(next_arrival_fields().size());
    }
    const auto& [id, next] = *std::ranges::min_element(
        estimates, {}, [](const auto& entry) { return entry.second.journey.seconds; });
    return {std::ranges::find(incident.assignments, id, &dispatch::Assignment::id)->code,
            std::round(next.journey.seconds), std::round(next.journey.p90_seconds), next.is_uncertain};
}

}  // namespace didban::layers
