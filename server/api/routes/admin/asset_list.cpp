#include "api/routes.hpp"
#include "api/routes/admin/json_body.hpp"
#include "registry/lookup.hpp"
#include "registry/views.hpp"
#include "services/registry/registry_service.hpp"

namespace didban::api {
namespace {

std::string type_name(FieldType type) {
    switch (type) {
        case FieldType::integer: return "integer";
        case FieldType::real: return "real";
        case FieldType::boolean: return "boolean";
        case FieldType::time: return "time";
        default: return "text";
    }
}

/// Lists the fields that can be edited, so that a form needs no list of its own.
http::Response list_asset_layers(const http::Request& /*request*/, const Services& /*services*/) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("layers").begin_array();
    for (const registry::AssetLayer layer : registry::asset_layers) {
        const LayerSchema& schema = registry::asset_schema(layer);
        Value geometry;
        if (schema.geometry == GeometryType::polygon) {
            geometry = "polygon";
        } else if (schema.geometry == GeometryType::point && layer != registry::AssetLayer::units) {
            geometry = "point";
        }
        json.begin_object()
            .member("name", schema.name)
            .member("geometry", geometry)
            .key("fields")
            .begin_array();
        for (const Field& field : schema.fields) {
            json.object({{"name", field.name}, {"type", type_name(field.type)}});
        }
        json.end_array().end_object();
    }
    json.end_array().end_object();
    return private_reply(std::move(text));
}

http::Response list_assets(const http::Request& request, const Services& services) {
    const registry::Matches found = services::RegistryService(services.workspace, request.actor)
                                        .list(registry::asset_layer_named(request.segments[3]),
                                              count_parameter(request, "offset", 0, 1'000'000'000),
                                              count_parameter(request, "limit", registry::usual_search_limit,
                                                              registry::largest_search_limit));
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("count", static_cast<std::int64_t>(found.count)).key("assets").begin_array();
    for (const registry::Asset& asset : found.assets) {
        registry::write_asset(json, asset, services.workspace.standards);
    }
    json.end_array().end_object();
    return private_reply(std::move(text));
}

}  // namespace

std::vector<Route> asset_list_routes() {
    return {{"GET", "/api/v1/assets", list_asset_layers, access::Role::administrator},
            {"GET", "/api/v1/assets/*", list_assets, access::Role::administrator}};
}

}  // namespace didban::api
