#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "fleet/rules.hpp"
#include "geo/feature.hpp"
#include "layers/query.hpp"
#include "store/store.hpp"

namespace didban::layers {

struct LayerContext {
    store::Store& store;
    const Standards& standards;
    const fleet::Rules& rules;
    Time now;
};

struct Layer {
    /// An asset layer's features also carry the operator's extra columns.
    LayerSchema schema;
    /// Calls begin() and adds the features.
    std::function<void(const LayerSchema&, const LayerContext&, const LayerQuery&, FeatureSink&)> read;
    /// The layer of the registry whose extra columns it has.
    std::optional<registry::AssetLayer> assets;
};

const std::vector<Layer>& all_layers();

/// Throws InputError that lists the layers.
const Layer& find_layer(std::string_view name);

/// Gives the sink the whole of what the query selects, from one view of the store.
void write_layer(const Layer& layer, const LayerContext& context, const LayerQuery& query, FeatureSink& sink);

}  // namespace didban::layers
