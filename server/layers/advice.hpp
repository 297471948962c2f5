#pragma once

#include <memory>

#include "dispatch/incident.hpp"
#include "dispatch/recommendation.hpp"
#include "layers/units.hpp"

namespace didban {

/// The imported roads, or null. They are kept in memory until they or the speeds change. Call it inside
/// Store::read().
std::shared_ptr<const RoadGraph> road_graph(const LayerContext& context);

/// The units that have a role, as dispatching sees them. `incident` is the one in hand, or 0.
std::vector<Responder> responders(const LayerContext& context, const std::vector<const UnitView*>& units,
                                  std::int64_t incident);

/// Of a unit or a station that does not move.
Responder standing_at(const Capability& capability, Position position, double turnout_s);

bool is_working(const Asset& hydrant);

struct Nearby {
    Asset asset;
    Journey journey;
};

struct Advice : Recommendation {
    Call call;
    std::vector<Nearby> hydrants;
    std::vector<Nearby> hospitals;
};

/// Call it inside Store::read(). Throws InputError for a call that cannot be read.
Advice advise(const LayerContext& context, const std::vector<const UnitView*>& units, const Call& call,
              std::int64_t incident = 0);

}  // namespace didban
