#pragma once

#include "codes/standards.hpp"
#include "dispatch/incidents/incident_filter.hpp"
#include "store/database.hpp"

namespace didban::store {

/// Returns the ids of the incidents that the filter selects, the latest call first.
std::vector<std::int64_t> search_incident_ids(Database& database, const dispatch::IncidentFilter& filter,
                                              const Standards& standards);

}  // namespace didban::store
