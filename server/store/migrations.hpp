#pragma once

#include <string>
#include <vector>

#include "store/postgres/postgres.hpp"
#include "store/sqlite/sqlite.hpp"

namespace didban::store {

/// The scripts of a folder in order. A store's version is the number of them that it has run.
std::vector<std::string> built_in_migrations(std::string_view folder = "schemas/migrations/");

/// Creates the schema in an empty file or brings an older store up to date, all or nothing. A newer store,
/// or another program's database, is refused untouched.
void migrate(Sqlite& database, const std::filesystem::path& path, const std::vector<std::string>& scripts);

/// The same for PostGIS. An empty database is refused unless `create`.
void migrate(Postgres& database, bool create);

/// Inside a write. Makes the partitions that history needs, on the shards too.
void add_months(Postgres& database);

/// In `meta` while `didban migrate` has not finished.
inline constexpr std::string_view unfinished_mark = "migrating_from";

}  // namespace didban::store
