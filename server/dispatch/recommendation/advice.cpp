#include "dispatch/recommendation/advice.hpp"

#include <mutex>
#include <unordered_map>

#include "dispatch/recommendation/hydrant_distance.hpp"
#include "geo/geodesy.hpp"

namespace didban::dispatch {
namespace {

constexpr std::size_t listed_hydrants = 5;
constexpr std::size_t listed_hospitals = 3;
constexpr std::size_t listed_incidents = 5;

/// Two callers seldom name the same spot for one fire, so this is wider than one address.
constexpr double same_incident_m = 300;
constexpr double same_place_m = 100;

void keep_nearest(std::vector<Nearby>& found, std::size_t most) {
    std::ranges::stable_sort(found, {}, [](const Nearby& one) {
        return std::tuple(one.journey.lacks_route, one.journey.seconds, one.journey.metres);
    });
    found.resize(std::min(found.size(), most));
}

std::vector<Incident> open_incidents_near(const AdviceContext& context, Position place, std::int64_t except) {
    std::vector<Incident> found = context.incidents.search(
        {.state = IncidentFilter::State::open, .near = place, .radius_m = same_incident_m},
        context.standards);
    std::erase_if(found, [&](const Incident& incident) { return incident.id == except; });
    std::ranges::stable_sort(
        found, {}, [&](const Incident& incident) { return rough_distance_m(place, incident.call.position); });
    found.resize(std::min(found.size(), listed_incidents));
    return found;
}

}  // namespace

std::vector<Nearby> nearest_hydrants(registry::AssetStore& assets, Position place) {
    std::vector<Nearby> found;
    for (double radius_m = farthest_hydrant_m / 16;
         radius_m <= farthest_hydrant_m && found.size() < listed_hydrants; radius_m *= 2) {
        found.clear();
        assets.for_each(
            registry::AssetLayer::hydrants,
            [&](const registry::Asset& hydrant) {
                if (is_working(hydrant)) {
                    if (const double metres = distance_m(place, std::get<Position>(hydrant.geometry));
                        metres <= radius_m) {
                        found.push_back({hydrant, {.metres = metres}});
                    }
                }
            },
            box_around(place, radius_m));
    }
    keep_nearest(found, listed_hydrants);
    return found;
}

std::vector<Nearby> nearest_hospitals(const AdviceContext& context, const routing::RoadGraph* roads,
                                      Position place, bool by_air) {
    std::vector<Nearby> found;
    std::vector<Nearby> full;
    context.assets.for_each(registry::AssetLayer::hospitals, [&](const registry::Asset& hospital) {
        const bool is_pad = lookup(hospital.fields, "kind") == Value("helipad");
        const auto* site = std::get_if<Position>(&hospital.geometry);
        const bool takes_emergencies = lookup(hospital.fields, "emergency") != Value(false);
        if (!hospital.retired && takes_emergencies && site != nullptr &&
            (by_air ? is_pad || lookup(hospital.fields, "helipad") != Value(false) : !is_pad)) {
            const std::optional<Time> until = full_until(hospital, context.now);
            (until ? full : found).push_back({hospital, {.metres = rough_distance_m(place, *site)}, until});
        }
    });
    keep_nearest(found, 3 * listed_hospitals);
    keep_nearest(full, listed_hospitals);
    const Mobility mobility = by_air ? Mobility::air : Mobility::ground;
    routing::Journeys journeys(roads, context.rules.dispatch, place,
                               roads != nullptr && !by_air && !(found.empty() && full.empty())
                                   ? roads->snap(place, routing::End::start)
                                   : std::nullopt,
                               routing::RoadSearch::from_origins);
    for (std::vector<Nearby>* hospitals : {&found, &full}) {
        for (Nearby& hospital : *hospitals) {
            hospital.journey = journeys.journey(
                {.position = std::get<Position>(hospital.asset.geometry), .mobility = mobility});
        }
        keep_nearest(*hospitals, listed_hospitals);
    }
    // A full hospital is listed only if it would have been offered, so that the dispatcher sees why it is
    // not.
    if (found.size() == listed_hospitals) {
        std::erase_if(full, [&](const Nearby& hospital) {
            return hospital.journey.seconds > found.back().journey.seconds;
        });
    }
    std::ranges::move(full, std::back_inserter(found));
    return found;
}

std::optional<Time> full_until(const registry::Asset& hospital, Time now) {
    const auto* until = std::get_if<Time>(&lookup(hospital.fields, "full_until"));
    return until != nullptr && *until > now ? std::optional(*until) : std::nullopt;
}

bool is_working(const registry::Asset& hydrant) {
    return !hydrant.retired && std::holds_alternative<Position>(hydrant.geometry) &&
           lookup(hydrant.fields, "state") != Value("out_of_service");
}

std::vector<Responder> responders(const AdviceContext& context, const std::vector<UnitState>& units,
                                  std::int64_t incident) {
    std::unordered_map<fleet::UnitId, Assignment> under_way;
    for (Assignment& assignment : context.incidents.assignments_since(latest_time)) {
        under_way[assignment.unit] = std::move(assignment);
    }
    std::map<std::string, std::optional<Position>> stations;
    const auto station_of = [&](const Capability& unit) {
        const auto [known, is_new] = stations.try_emplace(unit.station);
        if (const auto station =
                is_new ? context.assets.find(registry::AssetLayer::stations, unit.station) : std::nullopt;
            station && !station->retired) {
            known->second = registry::anchor_of(station->geometry);
        }
        return known->second;
    };
    std::vector<Responder> all;
    all.reserve(units.size());
    for (const UnitState& unit : units) {
        const Capability& capability = *unit.capability;
        if (capability.roles.empty()) {
            continue;
        }
        Responder& responder = all.emplace_back(responder_of(
            unit, [&] { return station_of(capability); }, context.rules, context.now));
        if (const auto found = under_way.find(unit.id); found != under_way.end()) {
            const Assignment& assignment = found->second;
            responder.is_free = false;
            // A unit that has broken down does not count towards the incident's need.
            if (assignment.incident == incident && !assignment.steps[Assignment::out_of_service]) {
                responder.sent_to = assignment.stage;
            }
        }
    }
    return all;
}

Advice advise(const AdviceContext& context, const std::vector<UnitState>& units, const Call& call,
              std::int64_t incident) {
    const routing::RoadGraph* roads = context.roads.get();
    Advice advice{recommend(call, responders(context, units, incident), roads, context.standards,
                            context.rules.dispatch),
                  call};
    if (advice.is_fire) {
        advice.hydrants = nearest_hydrants(context.assets, call.position);
    }
    if (advice.is_medical) {
        const bool by_air = std::ranges::count(advice.scenario.needs, "aircraft", &Need::role) > 0;
        advice.hospitals = nearest_hospitals(context, roads, call.position, by_air);
    }
    advice.nearby_incidents = open_incidents_near(context, call.position, incident);
    advice.earlier_incidents = context.incidents.search({.state = IncidentFilter::State::closed,
                                                         .near = call.position,
                                                         .radius_m = same_place_m,
                                                         .limit = listed_incidents},
                                                        context.standards);
    return advice;
}

}  // namespace didban::dispatch
