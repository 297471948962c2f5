#include "dispatch/incidents/arrival_estimate.hpp"

#include "geo/geodesy.hpp"

namespace didban::dispatch {
namespace {

/// Above this speed a unit is driving, and the heading that its receiver reports can be believed.
constexpr double least_moving_kmh = 10;

std::optional<Position> station_place(const AdviceContext& context, const std::string& code) {
    const std::optional<registry::Asset> station = context.assets.find(registry::AssetLayer::stations, code);
    return station && !station->retired ? registry::anchor_of(station->geometry) : std::nullopt;
}

}  // namespace

bool is_on_the_way(const Assignment& assignment) {
    return !assignment.arrived() && !assignment.ended() && !assignment.steps[Assignment::transporting] &&
           !assignment.steps[Assignment::at_hospital] && !assignment.steps[Assignment::out_of_service];
}

std::optional<ArrivalEstimate> estimate_arrival(const AdviceContext& context, const Assignment& assignment,
                                                const Capability& capability,
                                                const fleet::LastPosition& last_position, bool was_at_base) {
    const std::optional<fleet::Fix>& marker = last_position.marker;
    const bool is_trusted =
        marker && context.now - marker->time <= context.rules.stale_after &&
        (marker->quality == fleet::Quality::manual || !fleet::is_suspect(last_position.doubt));
    const std::optional<Position> station =
        was_at_base ? station_place(context, assignment.station) : std::nullopt;

    routing::Traveller traveller{.mobility = capability.mobility, .size = capability.size};
    Time known_at = assignment.dispatched;
    if (station && !is_trusted && (!marker || marker->time < assignment.dispatched)) {
        traveller.position = *station;
    } else if (marker) {
        traveller.position = marker->position;
        known_at = std::max(known_at, marker->time);
        if (is_trusted && marker->speed_kmh.value() > least_moving_kmh) {
            traveller.heading = marker->heading.value();
        }
    } else {
        return std::nullopt;
    }

    const std::optional<Time> set_out = assignment.set_out();
    const bool has_left_station =
        station && rough_distance_m(*station, traveller.position) > context.rules.base_radius_m;
    const bool is_driving = is_trusted && marker->speed_kmh.value() > least_moving_kmh;
    traveller.is_under_way = is_driving || has_left_station;
    double driven_s = 0;
    if (set_out || traveller.is_under_way) {
        // The unit is taken to have driven on since its position was last known.
        driven_s = std::max(0.0, to_seconds(context.now - std::max(known_at, set_out.value_or(known_at))));
    } else if (was_at_base) {
        traveller.turnout_s =
            std::max(0.0, to_seconds(assignment.dispatched + context.rules.dispatch.turnout - context.now));
    }

    routing::Journey journey =
        routing::journey_to(assignment.destination, traveller, context.roads.get(), context.rules.dispatch);
    if (driven_s >= journey.p90_seconds) {
        return std::nullopt;
    }
    journey.seconds = std::max(0.0, journey.seconds - driven_s);
    journey.p90_seconds -= driven_s;
    return ArrivalEstimate{std::move(journey), !is_trusted};
}

}  // namespace didban::dispatch
