#pragma once

#include "services/ingest/pipeline.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Reads the fleet and runs `work` with it, for a command, which has no Pipeline. Returns the counts of what
/// `work` took. Call it inside Store::write().
IngestCounters with_own_fleet(const Workspace& workspace, store::Store& store,
                              const std::function<void(IngestTransaction&)>& work);

}  // namespace didban::services
