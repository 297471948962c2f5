#pragma once

#include <vector>

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Returns a row for each share of a PostgreSQL store, with its node, its broker and what it stores.
std::vector<Properties> list_shares(const Workspace& workspace);

/// Deletes the record of a share that has stopped for good, and ends its alerts.
void forget_share(const Workspace& workspace, const std::string& name, Time now);

}  // namespace didban::services
