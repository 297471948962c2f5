#pragma once

#include "dispatch/incident.hpp"
#include "fleet/event.hpp"
#include "layers/fields.hpp"
#include "layers/layer.hpp"

namespace didban {

Layer asset_layer(AssetLayer layer);
Layer units_layer();
Layer positions_layer();
Layer tracks_layer();
Layer events_layer();
Layer maritime_layer();
Layer incidents_layer();
Layer coverage_layer();

/// For `didban coverage`.
Layer station_coverage();
Layer dry_street_report(double reach_m);

/// The fields of its layer.
Properties incident_properties(const Incident& incident, const Standards& standards);

void add_event(const Event& event, FeatureSink& sink);

/// An event as it is published: the fields of its layer, then lat and lon.
Properties event_properties(const Event& event);

}  // namespace didban
