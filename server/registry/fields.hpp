#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "codes/standards.hpp"
#include "registry/asset.hpp"

// The checks that every way into the registry shares. Each throws InputError.
namespace didban::registry {

/// The canonical form of a code that suits the layer.
std::string check_asset_code(AssetLayer layer, std::string_view typed, const Standards& standards);

/// What to store for one of asset_schema()'s fields; null for a blank. `heading` may name the unit of
/// measure.
Value check_field(const Field& field, const Value& typed, const Standards& standards,
                  std::string_view heading = {});

/// The pieces between semicolons, commas, bars or line breaks.
std::vector<std::string> split_list(std::string_view text);

}  // namespace didban::registry
