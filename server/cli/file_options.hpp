#pragma once

#include "cli/command.hpp"
#include "services/imports/file_import.hpp"

namespace didban::cli {

/// Returns the options --crs, --encoding, --layer and --map.
std::vector<Option> file_options();

/// Reads the values of file_options(). The result shows the progress of long work on standard error.
files::ReadOptions read_options(const Arguments& arguments, const std::string& target);

/// Prints on standard error which column became which field, and in what unit.
void print_columns(const std::filesystem::path& path, const files::Table& table);

/// Prints the bad rows and the table's notes on standard error.
void print_findings(const std::filesystem::path& path, const files::Table& table,
                    const std::vector<files::BadRow>& bad);

}  // namespace didban::cli
