#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "cli/command.hpp"
#include "registry/asset.hpp"

// These functions are shared by the commands that print rows.
namespace didban::cli {

/// Returns the layer that --layer names, if it is given.
std::optional<registry::AssetLayer> layer_option(const Arguments& arguments);

/// Returns a sink that writes to the file that --output names, or else to standard output.
std::unique_ptr<FeatureSink> open_rows(const Arguments& arguments);

/// Prints the rows as a table, or with --json as one object on each line. All rows must have the same names.
void print_rows(const std::vector<Properties>& rows, const Arguments& arguments);

}  // namespace didban::cli
