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
    /// Calls begin() on the sink and adds the features. It does not call finish().
    std::function<void(const LayerSchema&, const LayerContext&, const LayerQuery&, FeatureSink&)> read;
    /// If this is set, the layer has the extra columns of that layer of the registry.
    std::optional<registry::AssetLayer> assets;
};

const std::vector<Layer>& all_layers();

/// Returns the layer with this name. If there is none, throws InputError that lists the layers.
const Layer& find_layer(std::string_view name);

/// Applies the query's filter and limit to the features that `read` adds to its sink, and then finishes
/// `sink`.
void write_filtered(const LayerQuery& query, FeatureSink& sink,
                    const std::function<void(FeatureSink&)>& read);

/// Writes every feature that the query selects to the sink, in one read transaction. It first waits for an
/// import that the layer would show in part.
void write_layer(const Layer& layer, const LayerContext& context, const LayerQuery& query, FeatureSink& sink);

}  // namespace didban::layers
