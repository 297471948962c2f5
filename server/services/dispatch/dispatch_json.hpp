#pragma once

#include "dispatch/advice.hpp"

// The replies of the dispatch routes; docs/dispatch.md describes them.

namespace didban::services {

std::string to_json(const dispatch::Advice& advice, const Standards& standards);
std::string scenarios_json(const std::vector<dispatch::Scenario>& scenarios);

/// With its units and its timeline.
std::string to_json(const dispatch::Incident& incident,
                    const std::vector<dispatch::IncidentLogEntry>& log_entries, const Standards& standards);

/// A hydrant near an incident: its code, distance, outlets and warnings.
Properties hydrant_properties(const dispatch::Nearby& hydrant, const Standards& standards);

/// eta_s, distance_m and basis; null where there is no journey.
Properties journey_properties(const std::optional<routing::Journey>& journey);

}  // namespace didban::services
