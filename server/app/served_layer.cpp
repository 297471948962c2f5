#include "app/served_layer.hpp"

#include <semaphore>

#include "layers/fields.hpp"
#include "layers/geojson.hpp"
#include "live/board.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

/// A query of history holds the journal in memory, and any query a view of the store, so only so many run at
/// once.
using Turns = std::counting_semaphore<>;
constexpr std::ptrdiff_t history_queries = 3;
constexpr std::ptrdiff_t other_queries = 24;
constexpr Duration longest_wait = 3s;

/// A download may keep its turn only while it moves this fast on average.
constexpr double least_bytes_a_second = 100'000;
constexpr Duration head_start = 30s;

auto take_turn(const Layer& layer) {
    static Turns of_history(history_queries);
    static Turns of_others(other_queries);
    const std::string& name = layer.schema.name;
    Turns& turns = name == "positions" || name == "tracks" || name == "coverage" ? of_history : of_others;
    if (!turns.try_acquire_for(longest_wait)) {
        throw Busy("the server is busy with other large queries; try again shortly");
    }
    return std::shared_ptr<Turns>(&turns, [](Turns* held) { held->release(); });
}

}  // namespace

void serve_layer(const Layer& layer, const LayerQuery& query, const Services& services, FeatureSink& sink) {
    if (layer.assets == AssetLayer::units) {
        return services.board.write_units(query, sink);
    }
    const auto turn = take_turn(layer);
    const Workspace& workspace = services.workspace;
    Store store = workspace.open_store();
    write_layer(layer, workspace.context(store), query, sink);
}

Response stream_layer(const Layer& layer, const Parameters& filters, const Services& services) {
    return {.content_type = "application/geo+json",
            .headers = {{"Cache-Control", "no-cache"}},
            .stream = [layer, &services,
                       query = parse_layer_query(filters, services.workspace.standards)](const Send& send) {
                std::chrono::duration<double> allowed = head_start;
                GeoJsonWriter writer([&](std::string_view piece) {
                    const auto start = std::chrono::steady_clock::now();
                    send(piece);
                    allowed += std::chrono::duration<double>(static_cast<double>(piece.size()) /
                                                             least_bytes_a_second) -
                               (std::chrono::steady_clock::now() - start);
                    if (allowed < 0s) {
                        fail("the client takes the layer too slowly");
                    }
                });
                serve_layer(layer, query, services, writer);
            }};
}

LayerSchema served_schema(const Layer& layer, const Services& services) {
    if (!layer.assets) {
        return layer.schema;
    }
    Store store = services.workspace.open_store();
    return ExtraColumns(layer.schema, store.assets(), *layer.assets).schema();
}

std::string base_url(const Request& request) {
    const bool is_secure = request.is_secure || request.header("X-Forwarded-Proto") == "https";
    return fmt::format("{}://{}", is_secure ? "https" : "http", request.header("Host"));
}

}  // namespace didban
