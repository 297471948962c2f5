#pragma once

#include "decode/report.hpp"
#include "fleet/unit_directory.hpp"

namespace didban::fleet {

/// Stores an event for each alarm in the report, unless it repeats one that has its event already. `fix` is
/// the report's own fix if that was trusted, and otherwise null.
void raise_alarms(const decode::Report& report, const Sender& sender, const Unit& unit, const Fix* fix,
                  const Arrival& arrival, FleetRepository& repository);

}  // namespace didban::fleet
