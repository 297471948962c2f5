#pragma once

#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Returns a row for each identifier that was heard but is neither registered nor bound.
std::vector<Properties> unassigned_devices(const Workspace& workspace);

/// Returns at most `limit` rows of the reject log, the newest first.
std::vector<Properties> latest_rejects(const Workspace& workspace, std::size_t limit);

/// Returns a row for each identifier or topic that has held messages.
std::vector<Properties> held_messages(const Workspace& workspace);

/// Deletes all held messages, and returns their rows.
std::vector<Properties> discard_held_messages(const Workspace& workspace);

}  // namespace didban::services
