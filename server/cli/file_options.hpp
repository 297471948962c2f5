#pragma once

#include "cli/command.hpp"
#include "services/imports/file_import.hpp"

namespace didban::cli {

/// --crs, --encoding, --layer and --map.
std::vector<Option> file_options();

/// From those options. Long work shows its progress on standard error.
files::ReadOptions read_options(const Arguments& arguments, const std::string& target);

/// Prints the table's notes and the bad rows on standard error.
void print_findings(const std::filesystem::path& path, const files::Table& table,
                    const std::vector<files::BadRow>& bad);

}  // namespace didban::cli
