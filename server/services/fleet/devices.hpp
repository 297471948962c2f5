#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Returns a row for each identifier that was heard but is neither registered nor bound.
std::vector<Properties> unassigned_devices(const Workspace& workspace);

/// Returns at most `limit` rows of the reject log, the newest first.
std::vector<Properties> latest_rejects(const Workspace& workspace, std::size_t limit);

}  // namespace didban::services
