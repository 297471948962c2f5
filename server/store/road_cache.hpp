#pragma once

#include <memory>

#include "routing/road_graph.hpp"
#include "store/store.hpp"

namespace didban::store {

/// Returns the imported roads, or null if there are none. Call it inside Store::read(). The process keeps one
/// graph, and builds it again when the store, its roads or the speeds change.
std::shared_ptr<const routing::RoadGraph> road_graph(Store& store, const routing::RoadSpeeds& speeds);

}  // namespace didban::store
