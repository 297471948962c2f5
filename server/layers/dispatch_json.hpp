#pragma once

#include "layers/advice.hpp"

// The replies of the dispatch routes; docs/dispatch.md describes them.

namespace didban {

std::string to_json(const Advice& advice, const Standards& standards);
std::string scenarios_json(const std::vector<Scenario>& scenarios);

/// With its units and its timeline.
std::string to_json(const Incident& incident, const std::vector<Deed>& deeds, const Standards& standards);

/// A hydrant near an incident: its code, distance, outlets and warnings.
Properties hydrant_properties(const Nearby& hydrant, const Standards& standards);

/// eta_s, distance_m and basis; null where there is no journey.
Properties journey_properties(const std::optional<Journey>& journey);

}  // namespace didban
