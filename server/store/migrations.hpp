#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace didban::store {

/// Returns the scripts of a folder in order. A store's version is the number of scripts that it has run.
std::vector<std::string> built_in_migrations(std::string_view folder = "schemas/migrations/");

[[noreturn]] void refuse_newer_store(std::string_view store, std::size_t version, std::size_t latest);

}  // namespace didban::store
