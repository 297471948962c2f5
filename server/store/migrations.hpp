#pragma once

#include <string>
#include <vector>

#include "store/database.hpp"

namespace didban {

/// The scripts of schemas/migrations in order. A store's version is the number of them that it has run.
std::vector<std::string> built_in_migrations();

/// Creates the schema in an empty file or brings an older store up to date, all or nothing. A newer store,
/// or another program's database, is refused untouched.
void migrate(Database& database, const std::filesystem::path& path, const std::vector<std::string>& scripts);

}  // namespace didban
