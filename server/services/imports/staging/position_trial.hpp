#pragma once

#include "decode/report.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Copies all that the position rules would read while they judge these reports, which are in order of time.
/// That is the fleet, and the fixes of the reports' units around their times. `source` must be inside read(),
/// and `copy` must be a new store.
void copy_for_trial(const Workspace& workspace, store::Store& source, store::Store& copy,
                    const std::vector<decode::Report>& reports);

}  // namespace didban::services
