#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "registry/asset_store.hpp"

namespace didban::registry {

/// Returns the layer with this name. If there is none, throws NotFound that lists the layers.
AssetLayer asset_layer_named(std::string_view name);

/// Returns the asset with this code, even if it is retired. The code may be typed in any spelling or scanned
/// from a label. Throws NotFound, or InputError if no layer is given and two layers have the code.
Asset look_up(AssetStore& assets, const Standards& standards, std::string_view code,
              std::optional<AssetLayer> layer = {});

struct Matches {
    /// The best matches come first: whole codes and names, and then parts of them. Retired assets come after
    /// the others.
    std::vector<Asset> assets;
    /// The number of all matches, including those beyond the limit.
    std::size_t count = 0;
};

/// Finds a code, a name, an address or a bound device in any spelling, and words in any order.
Matches search_assets(AssetStore& assets, const Standards& standards, std::string_view text,
                      std::optional<AssetLayer> layer, std::size_t limit);

inline constexpr std::size_t usual_search_limit = 50;
inline constexpr std::size_t largest_search_limit = 10'000;

}  // namespace didban::registry
