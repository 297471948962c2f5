#include "app/routes.hpp"
#include "app/served_layer.hpp"
#include "layers/json_schema.hpp"

namespace didban {

std::vector<Route> layer_routes() {
    std::vector<Route> routes;
    for (const Layer& layer : all_layers()) {
        const std::string path = "/layers/" + layer.schema.name;
        routes.push_back(
            {"GET", path + ".geojson", [&layer](const Request& request, const Services& services) {
                 return stream_layer(layer, request.query, services);
             }});
        routes.push_back({"GET", path + ".schema.json", [&layer](const Request&, const Services& services) {
                              return Response{.content_type = "application/schema+json",
                                              .body = feature_json_schema(served_schema(layer, services))};
                          }});
    }
    return routes;
}

}  // namespace didban
