#pragma once

#include <atomic>
#include <stop_token>

#include "services/workspace/workspace.hpp"

namespace didban::services {

class Pipeline;

/// Deletes the fixes, events and statuses from before `cutoff`, except those of incidents. `cutoff` must be a
/// UTC midnight. If the settings name an archive, fixes and events go there first. It reads through `store`,
/// and writes in short commits of the pipeline.
void expire(const Workspace& workspace, store::Store& store, Pipeline& pipeline, Time cutoff,
            const std::stop_token& stop, std::atomic<std::uint64_t>& expired_fixes);

}  // namespace didban::services
