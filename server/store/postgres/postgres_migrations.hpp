#pragma once

#include <memory>
#include <string>

#include "store/postgres/postgres.hpp"
#include "util/hash.hpp"

namespace didban::store {

/// Creates the schema, or brings an older store up to date, in one transaction. An empty database is refused
/// unless `create` is true.
void migrate(Postgres& database, bool create);

/// Connects to a PostGIS store and migrates it.
std::unique_ptr<Database> open_postgres(const std::string& url, bool create);

/// Returns the statement that makes the partitions of one server.
std::string add_months_statement();

/// Makes the partitions that history needs, on the shards too. It waits for them, so only `didban migrate`
/// uses it. Call it inside a transaction that writes.
void add_months(Postgres& database);

/// The table `meta` has a row of this name while `didban migrate` has not finished.
inline constexpr std::string_view unfinished_mark = "migrating_from";

/// The table `meta` has a row of this name in a store that was restored. Its number differs for each restore.
inline constexpr std::string_view restored_mark = "restored_as";

/// A backup holds this advisory lock, shared, for as long as it reads.
inline constexpr std::uint64_t backup_lock = stable_hash("didban backup") >> 1;

/// Returns true if `didban restore` has begun in this database, and has not finished.
bool has_unfinished_restore(Postgres& database);

/// Returns the text by which a shard knows its store. A restored store has another one than its original, so
/// it cannot take over the original's shards.
std::string shard_owner(Postgres& store, const std::string& shard);

}  // namespace didban::store
