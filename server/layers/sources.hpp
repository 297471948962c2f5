#pragma once

#include "fleet/event.hpp"
#include "layers/layer.hpp"

namespace didban {

Layer asset_layer(AssetLayer layer);
Layer units_layer();
Layer positions_layer();
Layer tracks_layer();
Layer events_layer();
Layer maritime_layer();

void add_event(const Event& event, FeatureSink& sink);

/// An event as it is published: the fields of its layer, then lat and lon.
Properties event_properties(const Event& event);

}  // namespace didban
