#pragma once

#include "dispatch/incidents/incident.hpp"
#include "dispatch/recommendation/recommendation.hpp"
#include "registry/asset_store.hpp"

namespace didban::dispatch {

/// What a recommendation reads. All of it must come from one view of the store.
struct AdviceContext {
    registry::AssetStore& assets;
    IncidentStore& incidents;
    /// Null when no roads are imported.
    std::shared_ptr<const routing::RoadGraph> roads;
    const Standards& standards;
    /// They include the calibration and the closures of this moment.
    fleet::Rules rules;
    Time now;
};

/// Returns the units that have a role. `incident` is the incident that is being worked on, or 0.
std::vector<Responder> responders(const AdviceContext& context, const std::vector<UnitState>& units,
                                  std::int64_t incident);

/// True for a hydrant that has a position and is neither retired nor out of service.
bool is_working(const registry::Asset& hydrant);

/// Returns the time until which a hospital is marked as full, or nothing if it takes patients now.
std::optional<Time> full_until(const registry::Asset& hospital, Time now);

/// A hydrant or a hospital, with the way to it from the incident.
struct Nearby {
    registry::Asset asset;
    routing::Journey journey;
    /// It is set only for a hospital that is full now.
    std::optional<Time> full_until;
};

/// Returns the few working hydrants that are nearest in a straight line.
std::vector<Nearby> nearest_hydrants(registry::AssetStore& assets, Position place);

/// Returns the few hospitals that are quickest to reach, and after them the nearer ones that are full.
std::vector<Nearby> nearest_hospitals(const AdviceContext& context, const routing::RoadGraph* roads,
                                      Position place, bool by_air);

/// A recommendation, with the hydrants, hospitals and other incidents near the call.
struct Advice : Recommendation {
    Call call;
    std::vector<Nearby> hydrants;
    /// The hospitals that are full come last.
    std::vector<Nearby> hospitals;
    /// The open incidents that the call may be about, the nearest first.
    std::vector<Incident> nearby_incidents;
    /// The closed incidents at the same place, the latest first.
    std::vector<Incident> earlier_incidents;
};

/// Throws InputError for a call that cannot be read.
Advice advise(const AdviceContext& context, const std::vector<UnitState>& units, const Call& call,
              std::int64_t incident = 0);

}  // namespace didban::dispatch
