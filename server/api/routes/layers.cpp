#include "api/routes.hpp"
#include "api/served_layer.hpp"
#include "layers/encoding/json_schema.hpp"

namespace didban::api {

std::vector<Route> layer_routes() {
    std::vector<Route> routes;
    for (const layers::Layer& layer : layers::all_layers()) {
        const std::string path = "/layers/" + layer.schema.name;
        routes.push_back(
            {"GET", path + ".geojson", [&layer](const http::Request& request, const Services& services) {
                 return stream_layer(layer, request.query, services);
             }});
        routes.push_back(
            {"GET", path + ".schema.json", [&layer](const http::Request&, const Services& services) {
                 return http::Response{
                     .content_type = "application/schema+json",
                     .body = layers::feature_json_schema(services::stored_schema(services.workspace, layer))};
             }});
    }
    return routes;
}

}  // namespace didban::api
