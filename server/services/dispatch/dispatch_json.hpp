#pragma once

#include "dispatch/incidents/arrival_estimate.hpp"
#include "dispatch/recommendation/readiness.hpp"
#include "util/json_writer.hpp"

// These functions write the replies of the dispatch routes, which docs/integrator/incidents.md describes.

namespace didban::services {

std::string to_json(const dispatch::Advice& advice, const Standards& standards);
std::string to_json(const std::vector<dispatch::Readiness>& units);

/// `common` names the scenarios to offer first, in order.
std::string scenarios_json(const std::vector<dispatch::Scenario>& scenarios,
                           const std::vector<std::string>& common);

/// Writes the members `warnings` in English and `warnings_fa` in Persian.
void write_warnings(JsonWriter& json, const std::vector<Bilingual>& warnings);

/// Returns the code, distance, outlets and state of a hydrant near an incident.
Properties hydrant_properties(const dispatch::Nearby& hydrant, const Standards& standards);

/// Returns what a crew should know before it relies on the hydrant.
std::vector<Bilingual> hydrant_warnings(const dispatch::Nearby& hydrant, const Standards& standards);

/// Returns eta_s, eta_p90_s, distance_m and basis. They are null if there is no journey.
Properties journey_properties(const std::optional<routing::Journey>& journey);

}  // namespace didban::services
