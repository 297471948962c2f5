#include "app/routes.hpp"
#include "core/json_writer.hpp"
#include "layers/geojson.hpp"
#include "layers/layer.hpp"

namespace didban {
namespace {

Response stream_layer(const Layer& layer, const Request& request, const Services& services) {
    const Workspace& workspace = services.workspace;
    return {.content_type = "application/geo+json",
            .headers = {{"Cache-Control", "no-cache"}},
            .stream = [&layer, &workspace,
                       query = parse_layer_query(request.query, workspace.standards)](const Send& send) {
                Store store = workspace.open_store();
                GeoJsonWriter writer(send);
                write_layer(layer, {store, workspace.standards, workspace.settings.rules, clock_now()}, query,
                            writer);
            }};
}

Response list_layers(const Request& request, const Services& /*services*/) {
    const std::string base = fmt::format("http://{}/layers/", request.header("Host"));
    Response response;
    JsonWriter json(response.body);
    json.begin_object().member("title", "Didban").key("links").begin_array();
    for (const Layer& layer : all_layers()) {
        json.object({{"href", base + layer.schema.name + ".geojson"},
                     {"rel", "enclosure"},
                     {"type", "application/geo+json"},
                     {"title", layer.schema.description}});
    }
    json.end_array().end_object();
    return response;
}

}  // namespace

std::vector<Route> layer_routes() {
    std::vector<Route> routes{{"GET", "/", list_layers}};
    for (const Layer& layer : all_layers()) {
        const std::string path = "/layers/" + layer.schema.name;
        routes.push_back(
            {"GET", path + ".geojson", [&layer](const Request& request, const Services& services) {
                 return stream_layer(layer, request, services);
             }});
        routes.push_back({"GET", path + ".schema.json", [&layer](const Request&, const Services&) {
                              return Response{.content_type = "application/schema+json",
                                              .body = feature_json_schema(layer.schema)};
                          }});
    }
    return routes;
}

}  // namespace didban
