#include "app/routes.hpp"
#include "app/served_layer.hpp"
#include "layers/geojson.hpp"
#include "layers/json_schema.hpp"

namespace didban {
namespace {

Response stream_layer(const Layer& layer, const Request& request, const Services& services) {
    return {
        .content_type = "application/geo+json",
        .headers = {{"Cache-Control", "no-cache"}},
        .stream = [&layer, &services,
                   query = parse_layer_query(request.query, services.workspace.standards)](const Send& send) {
            GeoJsonWriter writer(send);
            serve_layer(layer, query, services, writer);
        }};
}

}  // namespace

std::vector<Route> layer_routes() {
    std::vector<Route> routes;
    for (const Layer& layer : all_layers()) {
        const std::string path = "/layers/" + layer.schema.name;
        routes.push_back(
            {"GET", path + ".geojson", [&layer](const Request& request, const Services& services) {
                 return stream_layer(layer, request, services);
             }});
        routes.push_back({"GET", path + ".schema.json", [&layer](const Request&, const Services& services) {
                              return Response{.content_type = "application/schema+json",
                                              .body = feature_json_schema(served_schema(layer, services))};
                          }});
    }
    return routes;
}

}  // namespace didban
