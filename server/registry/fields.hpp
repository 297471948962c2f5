#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "codes/standards.hpp"
#include "registry/asset.hpp"

// Imports, the command line and the HTTP API all use these checks. Each throws InputError for a bad value.
namespace didban::registry {

/// Returns the canonical spelling of the code, which must be of a kind that suits the layer.
std::string check_asset_code(AssetLayer layer, std::string_view typed, const Standards& standards);

/// Returns the value to store for a field of asset_schema(), or null for a blank. `heading` may name the unit
/// of measure.
Value check_field(const Field& field, const Value& typed, const Standards& standards,
                  std::string_view heading = {});

/// Returns the pieces between semicolons, commas, bars or line breaks.
std::vector<std::string> split_list(std::string_view text);

}  // namespace didban::registry
