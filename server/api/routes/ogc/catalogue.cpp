// These are the OGC API Features routes that describe the service and its layers. items.cpp serves the
// features.
#include "api/served_layer.hpp"
#include "geo/projection.hpp"
#include "layers/encoding/json_schema.hpp"
#include "services/live/layer_extents.hpp"
#include "util/embedded.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

constexpr const char* openapi_type = "application/vnd.oai.openapi+json;version=3.0";
constexpr const char* json_type = "application/json";
constexpr const char* schema_type = "application/schema+json";

Properties link(const char* rel, const char* type, const std::string& href, const char* title) {
    return {{"rel", rel}, {"type", type}, {"href", href}, {"title", title}};
}

void write_links(JsonWriter& json, const std::vector<Properties>& links) {
    json.key("links").begin_array();
    for (const Properties& one : links) {
        json.object(one);
    }
    json.end_array();
}

http::Response landing_page(const http::Request& request, const Services& /*services*/) {
    if (request.header("Accept").starts_with("text/html") && !request.parameter("f")) {
        return {.status = 302, .headers = {{"Location", "/map"}}};
    }
    check_ogc_parameters(request);
    const std::string base = base_url(request);
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().members(
        {{"title", "Didban"},
         {"description", "Fire and ambulance units, their tracks, stations and hydrants"}});
    write_links(json, {link("self", json_type, base + "/", "This page"),
                       link("service-desc", openapi_type, base + "/api", "Every route"),
                       link("conformance", json_type, base + "/conformance", "The standards followed"),
                       link("data", json_type, base + "/collections", "The layers"),
                       link("related", "text/html", base + "/map", "The operations map")});
    json.end_object();
    return response;
}

http::Response openapi(const http::Request& /*request*/, const Services& /*services*/) {
    return {.content_type = openapi_type, .body = std::string(embedded_file("schemas/openapi.json"))};
}

http::Response conformance(const http::Request& /*request*/, const Services& /*services*/) {
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().key("conformsTo").begin_array();
    for (const char* name : {"1/1.0/conf/core", "1/1.0/conf/oas30", "1/1.0/conf/geojson", "2/1.0/conf/crs",
                             "3/1.0/conf/queryables", "3/1.0/conf/filter", "3/1.0/conf/features-filter",
                             "4/1.0/conf/create-replace-delete", "4/1.0/conf/update",
                             "4/1.0/conf/optimistic-locking-etags", "4/1.0/conf/features"}) {
        json.text(fmt::format("http://www.opengis.net/spec/ogcapi-features-{}", name));
    }
    for (const char* name :
         {"cql2-text", "basic-cql2", "advanced-comparison-operators", "basic-spatial-functions",
          "basic-spatial-functions-plus", "case-insensitive-comparison", "accent-insensitive-comparison"}) {
        json.text(fmt::format("http://www.opengis.net/spec/cql2/1.0/conf/{}", name));
    }
    json.end_array().end_object();
    return response;
}

class Catalogue {
public:
    Catalogue(const http::Request& request, const Services& services)
        : base_(base_url(request)), extents_(services.workspace, services.live_state) {}

    void describe(const layers::Layer& layer, JsonWriter& json) {
        const std::string& name = layer.schema.name;
        const std::string own = base_ + "/collections/" + name;
        json.begin_object().members({{"id", name},
                                     {"title", name},
                                     {"description", layer.schema.description},
                                     {"itemType", "feature"}});
        // Clients fetch nothing outside the extent, so the extent of a layer that moves or is still empty
        // includes all of Iran.
        Box box = extents_.of(layer);
        if (!layer.assets || layer.assets == registry::AssetLayer::units || box.north < box.south) {
            box.extend({Latitude::degrees(24), Longitude::degrees(44)});
            box.extend({Latitude::degrees(40), Longitude::degrees(64)});
        }
        json.key("extent")
            .begin_object()
            .key("spatial")
            .begin_object()
            .key("bbox")
            .begin_array()
            .begin_array();
        json.value(box.west.degrees())
            .value(box.south.degrees())
            .value(box.east.degrees())
            .value(box.north.degrees());
        json.end_array().end_array().end_object().end_object();
        json.member("storageCrs", Projection::uris().front()).key("crs").begin_array();
        for (const std::string& uri : Projection::uris()) {
            json.text(uri);
        }
        json.end_array();
        write_links(json,
                    {link("self", json_type, own, "This layer"),
                     link("items", "application/geo+json", own + "/items", "Its features, in pages"),
                     link("enclosure", "application/geo+json", base_ + "/layers/" + name + ".geojson",
                          "All of them at once"),
                     link(queryables_relation, schema_type, own + "/queryables", "What a filter may use"),
                     // GDAL knows this relation only in this letter case.
                     link("describedBy", schema_type, own + "/schema", "Their fields")});
        json.end_object();
    }

private:
    std::string base_;
    services::LayerExtents extents_;
};

http::Response collections(const http::Request& request, const Services& services) {
    Catalogue catalogue(request, services);
    http::Response response;
    JsonWriter json(response.body);
    write_links(json.begin_object(),
                {link("self", json_type, base_url(request) + "/collections", "This list")});
    json.key("collections").begin_array();
    for (const layers::Layer& layer : layers::all_layers()) {
        catalogue.describe(layer, json);
    }
    json.end_array().end_object();
    return response;
}

http::Response collection(const layers::Layer& layer, const http::Request& request,
                          const Services& services) {
    http::Response response;
    JsonWriter json(response.body);
    Catalogue(request, services).describe(layer, json);
    return response;
}

http::Response layer_schema(const layers::Layer& layer, const http::Request& /*request*/,
                            const Services& services) {
    return {.content_type = schema_type,
            .body = layers::feature_json_schema(services::stored_schema(services.workspace, layer),
                                                layers::Nulls::by_flag)};
}

http::Response queryables(const layers::Layer& layer, const http::Request& request,
                          const Services& services) {
    return {.content_type = schema_type,
            .body = layers::queryables_json_schema(services::stored_schema(services.workspace, layer),
                                                   base_url(request) + request.path)};
}

Route catalogue_route(const std::string& path, const decltype(Route::handle)& describe) {
    return {"GET", path, [describe](const http::Request& request, const Services& services) {
                check_ogc_parameters(request);
                return describe(request, services);
            }};
}

}  // namespace

std::vector<Route> ogc_catalogue_routes() {
    std::vector<Route> routes{{"GET", "/", landing_page},
                              catalogue_route("/api", openapi),
                              catalogue_route("/conformance", conformance),
                              catalogue_route("/collections", collections)};
    for (const layers::Layer& layer : layers::all_layers()) {
        const std::string path = "/collections/" + layer.schema.name;
        routes.push_back(catalogue_route(path, std::bind_front(collection, std::cref(layer))));
        routes.push_back(catalogue_route(path + "/schema", std::bind_front(layer_schema, std::cref(layer))));
        routes.push_back(
            catalogue_route(path + "/queryables", std::bind_front(queryables, std::cref(layer))));
    }
    return routes;
}

}  // namespace didban::api
