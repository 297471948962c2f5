#pragma once

#include <memory>

#include "routing/road_graph.hpp"
#include "store/store.hpp"

// The process keeps the latest answer of each of these functions, and makes it again when the store has
// changed. Call them inside Store::read().

namespace didban::store {

/// Returns the imported roads, or null if there are none.
std::shared_ptr<const routing::RoadGraph> road_graph(Store& store);

/// Returns the parts of `roads` that are closed at that time, or null if no closure is in force.
std::shared_ptr<const routing::ClosedRoads> closed_roads(Store& store, const routing::RoadGraph& roads,
                                                         Time time);

}  // namespace didban::store
