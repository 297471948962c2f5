#pragma once

#include "services/workspace/workspace.hpp"
#include "store/postgres/transfer.hpp"

namespace didban::services {

// These throw UsageError unless the workspace names a PostgreSQL store.

/// Copies the folder's SpatiaLite file into the PostgreSQL store. No server may be running on the folder.
store::Transferred migrate_to_postgres(Workspace workspace, const store::TransferProgress& progress);

/// `regions` are letters in any spelling, separated by commas.
void add_store_shard(const Workspace& workspace, const std::string& name, const std::string& shard_url,
                     std::string_view regions);
std::vector<Properties> store_shards(const Workspace& workspace);

}  // namespace didban::services
