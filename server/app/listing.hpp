#pragma once

#include <optional>
#include <vector>

#include "app/command.hpp"
#include "registry/asset.hpp"

// Shared by the registry's commands.
namespace didban {

/// The layer that --layer names, if it is given.
std::optional<AssetLayer> layer_option(const Arguments& arguments);

/// Rows that all have the same names: as a table, or with --json an object a line.
void print_rows(const std::vector<Properties>& rows, const Arguments& arguments);

}  // namespace didban
