#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cli/command.hpp"
#include "registry/asset.hpp"

// Shared by the commands that print rows.
namespace didban::cli {

/// The layer that --layer names, if it is given.
std::optional<registry::AssetLayer> layer_option(const Arguments& arguments);

/// The file that --output names, or else standard output.
std::unique_ptr<FeatureSink> open_rows(const Arguments& arguments);

/// Rows that all have the same names: as a table, or with --json an object a line.
void print_rows(const std::vector<Properties>& rows, const Arguments& arguments);

}  // namespace didban::cli
