#pragma once

#include "dispatch/incidents/incident.hpp"

// The store keeps identifiers such as `residential-high`. These functions turn them into words for people.
namespace didban::dispatch {

/// Describes text for parse_facts(). Text that cannot be read is returned as it is.
Bilingual describe_facts(const std::string& facts);

/// Describes text for parse_needs(). Text that cannot be read is returned as it is.
Bilingual describe_needs(const std::string& needs);

/// Describes the `detail` of a line of the timeline.
Bilingual describe_detail(const IncidentLogEntry& entry, const Standards& standards);

}  // namespace didban::dispatch
