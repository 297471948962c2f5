#pragma once

#include "decode/report.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// Keeps the latest word of an AIS station that is not a unit, and raises the alert of a distress beacon.
/// `fix` is the report's position, if it has one that can be believed.
void take_vessel(const decode::Report& report, const std::optional<Fix>& fix, const Arrival& arrival,
                 const Standards& standards, FleetRepository& repository);

}  // namespace didban::fleet
