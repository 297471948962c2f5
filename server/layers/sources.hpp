#pragma once

#include "dispatch/incidents/arrival_estimate.hpp"
#include "fleet/events/event.hpp"
#include "layers/fields.hpp"
#include "layers/layer.hpp"

namespace didban::layers {

Layer asset_layer(registry::AssetLayer layer);
Layer units_layer();
Layer positions_layer();
Layer tracks_layer();
Layer events_layer();
Layer maritime_layer();
Layer incidents_layer();
Layer coverage_layer();
Layer places_layer();

/// Returns the incident's values for the fields of the incidents layer.
Properties incident_properties(const dispatch::Incident& incident,
                               const dispatch::ArrivalEstimates& estimates, const Standards& standards);

/// Returns the fixes that a query of positions or tracks selects, from its start and for its device.
store::Selection fix_selection(const LayerContext& context, const LayerQuery& query);

void add_event(const fleet::Event& event, FeatureSink& sink);

}  // namespace didban::layers
