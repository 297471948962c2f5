#pragma once

#include "decode/report.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// Raises an alert the first time that a further OwnTracks user reports under this device's name. Their
/// phones would otherwise look like one unit that jumps, with no hint of the cause.
void warn_of_shared_name(const decode::Report& report, Unit& device, const Arrival& arrival,
                         FleetRepository& repository);

}  // namespace didban::fleet
