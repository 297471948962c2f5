#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "store/migrations.hpp"
#include "store/sqlite/sqlite.hpp"

namespace didban::store {

/// Creates the schema in an empty file, or brings an older store up to date, in one transaction. A newer
/// store, or another program's database, is refused and not changed.
void migrate(Sqlite& database, const std::filesystem::path& path, const std::vector<std::string>& scripts);

/// Opens a SpatiaLite store and migrates it. A missing file is refused unless `create` is true.
std::unique_ptr<Database> open_sqlite(const std::filesystem::path& path, bool create);

}  // namespace didban::store
