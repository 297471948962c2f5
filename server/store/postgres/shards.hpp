#pragma once

#include <set>
#include <string>
#include <vector>

#include "util/value.hpp"

namespace didban::store {

/// Sets up the PostgreSQL server at `shard_url`, and moves the regions' history there from the store, in one
/// transaction.
void add_shard(const std::string& store_url, const std::string& name, const std::string& shard_url,
               const std::set<std::string, std::less<>>& regions);

/// Returns the name, regions and place of each shard.
std::vector<Properties> list_shards(const std::string& store_url);

}  // namespace didban::store
