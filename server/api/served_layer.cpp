#include "api/served_layer.hpp"

#include "layers/encoding/geojson.hpp"
#include "services/exports/layer_export.hpp"
#include "services/exports/spool.hpp"
#include "store/sharded_tracks.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {

void serve_layer(const layers::Layer& layer, const layers::LayerQuery& query, const Services& services,
                 FeatureSink& sink) {
    try {
        services::write_live_layer(services.workspace, services.live_state, layer, query, sink);
    } catch (const services::TooManyQueries& error) {
        throw http::Busy(error.what());
    } catch (const store::ShardFailure& error) {
        throw http::Busy(error.what());
    }
}

http::Response stream_layer(const layers::Layer& layer, const layers::Parameters& filters,
                            const Services& services) {
    layers::LayerQuery query = layers::parse_feature_query(filters, services.workspace.standards);
    const std::vector<std::string> warnings =
        services::resolve_partial_codes(services.workspace, layer, query);
    return {.content_type = "application/geo+json",
            .headers = {{"Cache-Control", "no-cache"}},
            .stream = [layer, &services, query, warnings](const http::Send& send) {
                const auto write_features = [&](const services::TextWriter& write) {
                    layers::GeoJsonWriter writer(write, warnings);
                    serve_layer(layer, query, services, writer);
                };
                services::deliver_through_spool(services.workspace.folder, write_features, send);
            }};
}

void check_ogc_parameters(const http::Request& request, std::vector<std::string> also_known) {
    also_known.emplace_back("f");
    for (const auto& [name, value] : request.query) {
        if (name == "f" && value != "json" && value != "geojson") {
            refuse("f: features are served as json only");
        }
        // Some clients add "_" to get past a cache.
        if (name != "_" && std::ranges::find(also_known, name) == also_known.end()) {
            refuse("there is no parameter '{}'; {}", printable(name), suggest(name, also_known));
        }
    }
}

std::string base_url(const http::Request& request) {
    const bool is_secure = request.is_secure || request.header("X-Forwarded-Proto") == "https";
    return fmt::format("{}://{}", is_secure ? "https" : "http", request.header("Host"));
}

}  // namespace didban::api
