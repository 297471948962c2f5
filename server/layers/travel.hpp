#pragma once

#include "dispatch/incidents/arrival_estimate.hpp"
#include "layers/layer.hpp"
#include "routing/calibration/calibration.hpp"

// Call these functions inside Store::read().

namespace didban::layers {

/// What travel times are estimated from at one moment.
struct Travel {
    /// It is null when no roads are imported.
    std::shared_ptr<const routing::RoadGraph> roads;
    /// These are the settings, changed by the calibration for that hour and by the closures.
    fleet::DispatchRules rules;
};

Travel travel_at(const LayerContext& context, Time time);

/// Returns the hour of Tehran's clock, by which a calibration is divided.
int hour_of_day(Time time);

/// Returns the calibration in force. Speeds that were fitted along roads do not hold for straight lines, or
/// the other way round, so they are left out if roads have been imported since.
routing::Calibration calibration_in_force(store::Store& store, bool has_roads);

/// Returns what a registered or unknown unit can do. Only its mobility and its size are certain to be filled
/// in.
dispatch::Capability vehicle_with_code(const LayerContext& context, const std::string& code);

/// Returns when each unit of the incident that is still on its way will arrive.
dispatch::ArrivalEstimates estimate_arrivals(
    const LayerContext& context, const dispatch::Incident& incident,
    const std::function<fleet::LastPosition(fleet::UnitId)>& last_position_of);

/// Returns the fields of the incidents layer that tell when its next unit will arrive.
const std::vector<Field>& next_arrival_fields();
std::vector<Value> next_arrival_values(const dispatch::Incident& incident,
                                       const dispatch::ArrivalEstimates& estimates);

}  // namespace didban::layers
