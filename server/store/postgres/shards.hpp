#pragma once

#include <set>
#include <string>
#include <vector>

#include "util/value.hpp"

namespace didban::store {

/// Sets up the PostgreSQL server at `shard_url`, and gives it the regions in one transaction on the primary.
/// Their history then waits for a ShardMover. It does nothing if the store has just that shard already.
void add_shard(const std::string& store_url, const std::string& name, const std::string& shard_url,
               const std::set<std::string, std::less<>>& regions);

/// Returns the name, regions and place of each shard.
std::vector<Properties> list_shards(const std::string& store_url);

/// Works like list_shards(), but asks each shard, and adds its state, its problem and the fixes that wait.
std::vector<Properties> inspect_shards(const std::string& store_url);

}  // namespace didban::store
