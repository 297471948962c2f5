#include "services/live/live_layers.hpp"

#include <semaphore>

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// Only a few queries may run at once. Each keeps a read transaction open, and a query of history also holds
/// the journal in memory.
using QuerySlots = std::counting_semaphore<>;
constexpr std::ptrdiff_t history_queries = 3;
constexpr std::ptrdiff_t other_queries = 24;
constexpr Duration longest_wait = 3s;

std::shared_ptr<void> acquire_one_of(QuerySlots& slots) {
    if (!slots.try_acquire_for(longest_wait)) {
        throw TooManyQueries("the server is busy with other large queries; try again shortly");
    }
    return std::shared_ptr<QuerySlots>(&slots, [](QuerySlots* held) { held->release(); });
}

std::shared_ptr<void> acquire_slot(const layers::Layer& layer) {
    static QuerySlots of_others(other_queries);
    const std::string& name = layer.schema.name;
    const bool is_report =
        name == "dry_streets" || (layer.schema.geometry == GeometryType::none && name != "responses");
    if (name == "positions" || name == "tracks" || name == "coverage" || is_report) {
        return acquire_history_slot();
    }
    return acquire_one_of(of_others);
}

}  // namespace

std::shared_ptr<void> acquire_history_slot() {
    static QuerySlots of_history(history_queries);
    return acquire_one_of(of_history);
}

void write_live_layer(const Workspace& workspace, LiveState& live_state, const layers::Layer& layer,
                      const layers::LayerQuery& query, FeatureSink& sink) {
    if (layer.assets == registry::AssetLayer::units) {
        live_state.write_units(query, sink);
        return;
    }
    const auto slot = acquire_slot(layer);
    store::Store store = workspace.open_store();
    layers::write_layer(layer, workspace.context(store), query, sink);
}

LayerSchema stored_schema(const Workspace& workspace, const layers::Layer& layer) {
    if (!layer.assets) {
        return layer.schema;
    }
    store::Store store = workspace.open_store();
    return layers::ExtraColumns(layer.schema, store.assets(), *layer.assets).schema();
}

}  // namespace didban::services
