#pragma once

#include "services/live/live_state.hpp"

// These functions write what a crew may see, and nothing else does. Call them inside Store::read().
namespace didban::services {

/// Returns the unit's status, its crew, and its mission with the other units on that incident.
std::string crew_state_json(const layers::LayerContext& context, const layers::UnitView& unit,
                            const LiveUnits& units);

/// Returns the routes of the unit's mission, and the hydrants or hospitals near it. `phone` is where the
/// crew's device is, if it knows.
std::string crew_guidance_json(const layers::LayerContext& context, const layers::UnitView& unit,
                               const std::optional<Position>& phone);

/// Returns every radio code, in order of number.
std::string crew_radio_codes_json(const Standards& standards);

}  // namespace didban::services
