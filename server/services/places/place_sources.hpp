#pragma once

#include <functional>
#include <vector>

#include "places/place.hpp"
#include "registry/asset_store.hpp"
#include "routing/road_map.hpp"

namespace didban::services {

/// Returns the named streets of a road map. They stand in for the index when an older Didban imported the
/// roads. With `is_wanted`, only the streets whose names it accepts are returned.
std::vector<places::Place> streets_of(const routing::RoadMap& map,
                                      const std::function<bool(const std::string&)>& is_wanted = {});

/// Returns the assets of a layer that have a position and are not retired.
std::vector<places::Place> asset_places(registry::AssetStore& assets, registry::AssetLayer layer);

}  // namespace didban::services
