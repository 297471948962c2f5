#include "layers/advice.hpp"

#include <mutex>

#include "core/geodesy.hpp"

namespace didban {
namespace {

constexpr std::size_t listed_hydrants = 5;
constexpr std::size_t listed_hospitals = 3;
constexpr double farthest_hydrant_m = 3200;

void keep_nearest(std::vector<Nearby>& found, std::size_t most) {
    std::ranges::stable_sort(found, {}, [](const Nearby& one) {
        return std::tuple(one.journey.lacks_route, one.journey.seconds, one.journey.metres);
    });
    found.resize(std::min(found.size(), most));
}

std::vector<Nearby> nearest_hydrants(AssetStore& assets, Position place) {
    std::vector<Nearby> found;
    for (double radius_m = farthest_hydrant_m / 16;
         radius_m <= farthest_hydrant_m && found.size() < listed_hydrants; radius_m *= 2) {
        found.clear();
        assets.for_each(
            AssetLayer::hydrants,
            [&](const Asset& hydrant) {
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

std::vector<Nearby> nearest_hospitals(const LayerContext& context, const RoadGraph* roads, Position place,
                                      bool by_air) {
    std::vector<Nearby> found;
    context.store.assets().for_each(AssetLayer::hospitals, [&](const Asset& hospital) {
        const bool is_pad = lookup(hospital.fields, "kind") == Value("helipad");
        const auto* site = std::get_if<Position>(&hospital.geometry);
        if (!hospital.retired && site != nullptr &&
            (by_air ? is_pad || lookup(hospital.fields, "helipad") != Value(false) : !is_pad)) {
            found.push_back({hospital, {.metres = rough_distance_m(place, *site)}});
        }
    });
    keep_nearest(found, 3 * listed_hospitals);
    const Capability carrier{.mobility = by_air ? Mobility::air : Mobility::ground};
    Journeys journeys(
        roads, context.rules.dispatch, place,
        roads != nullptr && !by_air && !found.empty() ? roads->snap(place, End::start) : std::nullopt,
        RoadSearch::from_origins);
    for (Nearby& hospital : found) {
        hospital.journey =
            journeys.journey(standing_at(carrier, std::get<Position>(hospital.asset.geometry), 0));
    }
    keep_nearest(found, listed_hospitals);
    return found;
}

}  // namespace

std::shared_ptr<const RoadGraph> road_graph(const LayerContext& context) {
    static std::mutex lock;
    static std::tuple<std::string, std::int64_t, RoadSpeeds> held_for;
    static std::shared_ptr<const RoadGraph> held;
    const std::tuple wanted(context.store.id(), context.store.archive().versions()["roads"],
                            context.rules.dispatch.road_kmh);
    const std::scoped_lock guard(lock);
    if (wanted != held_for) {
        const std::string packed = context.store.archive().roads();
        held = packed.empty()
                   ? nullptr
                   : std::make_shared<const RoadGraph>(unpack_roads(packed), context.rules.dispatch.road_kmh);
        held_for = wanted;
    }
    return held;
}

Responder standing_at(const Capability& capability, Position position, double turnout_s) {
    return {.capability = &capability,
            .is_free = true,
            .footing = Responder::trusted,
            .position = position,
            .turnout_s = turnout_s};
}

bool is_working(const Asset& hydrant) {
    return !hydrant.retired && std::holds_alternative<Position>(hydrant.geometry) &&
           lookup(hydrant.fields, "state") != Value("out_of_service");
}

std::vector<Responder> responders(const LayerContext& context, const std::vector<const UnitView*>& units,
                                  std::int64_t incident) {
    std::unordered_map<UnitId, Assignment> under_way;
    for (Assignment& assignment : context.store.incidents().assignments_since(latest_time)) {
        under_way[assignment.unit] = std::move(assignment);
    }
    std::map<std::string, std::optional<Position>> stations;
    const auto station_of = [&](const Capability& unit) {
        const auto [known, is_new] = stations.try_emplace(unit.station);
        if (const auto station =
                is_new ? context.store.assets().find(AssetLayer::stations, unit.station) : std::nullopt;
            station && !station->retired) {
            known->second = anchor_of(station->geometry);
        }
        return known->second;
    };
    std::vector<Responder> all;
    all.reserve(units.size());
    for (const UnitView* unit : units) {
        const Capability& capability = unit->details->capability;
        if (unit->details->retired || capability.roles.empty()) {
            continue;
        }
        Responder& responder = all.emplace_back(
            responder_of(capability, unit->sighting, unit->status.status, context.rules, context.now));
        if (const auto found = under_way.find(unit->id); found != under_way.end()) {
            responder.is_free = false;
            responder.sent_to =
                found->second.incident == incident ? std::optional(found->second.stage) : std::nullopt;
        }
        if (const auto station = responder.footing != Responder::trusted && unit->status.status == "at_base"
                                     ? station_of(capability)
                                     : std::nullopt) {
            responder.footing = Responder::from_station;
            responder.position = *station;
        }
    }
    return all;
}

Advice advise(const LayerContext& context, const std::vector<const UnitView*>& units, const Call& call,
              std::int64_t incident) {
    const std::shared_ptr<const RoadGraph> roads = road_graph(context);
    Advice advice{recommend(call, responders(context, units, incident), roads.get(), context.standards,
                            context.rules.dispatch),
                  call};
    if (advice.is_fire) {
        advice.hydrants = nearest_hydrants(context.store.assets(), call.position);
    }
    if (advice.is_medical) {
        const bool by_air = std::ranges::count(advice.scenario.needs, "aircraft", &Need::role) > 0;
        advice.hospitals = nearest_hospitals(context, roads.get(), call.position, by_air);
    }
    return advice;
}

}  // namespace didban
