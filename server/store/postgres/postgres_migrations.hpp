#pragma once

#include <memory>
#include <string>

#include "store/postgres/postgres.hpp"

namespace didban::store {

/// Creates the schema, or brings an older store up to date, in one transaction. An empty database is refused
/// unless `create` is true.
void migrate(Postgres& database, bool create);

/// Connects to a PostGIS store and migrates it.
std::unique_ptr<Database> open_postgres(const std::string& url, bool create);

/// Makes the partitions that history needs, on the shards too. Call it inside a transaction that writes.
void add_months(Postgres& database);

/// The table `meta` has a row of this name while `didban migrate` has not finished.
inline constexpr std::string_view unfinished_mark = "migrating_from";

}  // namespace didban::store
