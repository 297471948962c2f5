#include "services/live/live_layers.hpp"

#include <semaphore>

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// A query of history holds the journal in memory, and any query a view of the store, so only so many run at
/// once.
using Turns = std::counting_semaphore<>;
constexpr std::ptrdiff_t history_queries = 3;
constexpr std::ptrdiff_t other_queries = 24;
constexpr Duration longest_wait = 3s;

auto take_turn(const layers::Layer& layer) {
    static Turns of_history(history_queries);
    static Turns of_others(other_queries);
    const std::string& name = layer.schema.name;
    Turns& turns = name == "positions" || name == "tracks" || name == "coverage" ? of_history : of_others;
    if (!turns.try_acquire_for(longest_wait)) {
        throw TooManyQueries("the server is busy with other large queries; try again shortly");
    }
    return std::shared_ptr<Turns>(&turns, [](Turns* held) { held->release(); });
}

}  // namespace

void write_live_layer(const Workspace& workspace, LiveState& live_state, const layers::Layer& layer,
                      const layers::LayerQuery& query, FeatureSink& sink) {
    if (layer.assets == registry::AssetLayer::units) {
        live_state.write_units(query, sink);
        return;
    }
    const auto turn = take_turn(layer);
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
