#pragma once

#include <memory>

#include "store/postgres/shards/shard_link.hpp"

namespace didban::store {

class Postgres;

/// Returns null if the store has no shards. The result does not learn of a shard that is added later.
std::unique_ptr<ShardedTracks> open_sharded_tracks(Postgres& database, Patience patience,
                                                   SilentShards& silent);

}  // namespace didban::store
