#include "app/served_layer.hpp"

#include "layers/fields.hpp"
#include "layers/geojson.hpp"
#include "live/board.hpp"

namespace didban {

void serve_layer(const Layer& layer, const LayerQuery& query, const Services& services, FeatureSink& sink) {
    if (layer.assets == AssetLayer::units) {
        return services.board.write_units(query, sink);
    }
    const Workspace& workspace = services.workspace;
    Store store = workspace.open_store();
    write_layer(layer, workspace.context(store), query, sink);
}

Response stream_layer(const Layer& layer, const Parameters& filters, const Services& services) {
    return {.content_type = "application/geo+json",
            .headers = {{"Cache-Control", "no-cache"}},
            .stream = [layer, &services,
                       query = parse_layer_query(filters, services.workspace.standards)](const Send& send) {
                GeoJsonWriter writer(send);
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
    const bool behind_tls_proxy = request.header("X-Forwarded-Proto") == "https";
    return fmt::format("{}://{}", behind_tls_proxy ? "https" : "http", request.header("Host"));
}

}  // namespace didban
