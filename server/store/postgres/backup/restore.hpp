#pragma once

#include "store/postgres/backup/snapshot.hpp"

namespace didban::store {

/// What Snapshot has written.
struct Dumps {
    DumpContents contents;
    ByteSource primary;
    std::map<std::string, ByteSource> shards;
};

/// Restores the dumps into the empty database at `url`. `shard_urls` gives an empty database for some shards,
/// by their names. The history of any other shard goes into the primary. It checks the result, and the store
/// can be opened only if that finds no problem. Until then, the restore may be run again.
Findings restore_dumps(const Dumps& dumps, const std::string& url,
                       const std::map<std::string, std::string>& shard_urls, Duration track_gap);

}  // namespace didban::store
