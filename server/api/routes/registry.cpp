#include "api/asset_versions.hpp"
#include "api/routes.hpp"
#include "codes/persian.hpp"
#include "decode/json/request.hpp"
#include "http/encoding.hpp"
#include "registry/asset_editor.hpp"
#include "registry/devices.hpp"
#include "registry/views.hpp"
#include "services/registry/registry_service.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

/// One request, with the service that it calls.
struct AssetCall {
    const http::Request& request;
    services::RegistryService service;
    const Standards& standards;

    // The paths are /api/v1/LAYER/CODE and /api/v1/bindings/DEVICE.
    registry::AssetLayer layer() const { return registry::asset_layer_named(request.segments.at(2)); }
    const std::string& subject() const { return request.segments.at(3); }

    services::AssetName name() const { return {subject(), layer(), expected_versions(request)}; }
    http::Response show(const registry::Asset& asset) const {
        http::Response response{.body = registry::asset_json(asset, standards)};
        tag_with_version(response, asset);
        return response;
    }

    std::string required(std::string_view name) const {
        const std::optional<std::string> value = request.parameter(name);
        if (!value) {
            refuse("the parameter '{}' is missing", name);
        }
        return *value;
    }
};

template <typename Named>
void check_names(const Named& given, const std::vector<std::string>& known) {
    for (const auto& [name, value] : given) {
        if (std::ranges::find(known, name) == known.end()) {
            refuse("'{}' is not known here{}", printable(name),
                   known.empty() ? "" : "; " + suggest(name, known));
        }
    }
}

template <typename Items>
http::Response list(std::string_view name, const Items& items) {
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().key(name).begin_array();
    for (const auto& item : items) {
        json.object(registry::properties_of(item));
    }
    json.end_array().end_object();
    return response;
}

/// Reads an edit from the body. A client may send back what it read, so the read-only members are ignored.
registry::AssetEdit edit_from(const http::Request& request, bool is_retired) {
    decode::JsonRequest body = decode::parse_json_request(request.body);
    if (const Value& retired = lookup(body.values, "retired");
        !is_null(retired) && retired != Value(is_retired)) {
        refuse("'retired' cannot be set; DELETE retires an asset, and POST to its /restore brings it back");
    }
    std::erase_if(body.values,
                  [](const auto& member) { return member.first == "retired" || member.first == "layer"; });
    return {std::move(body.values), std::move(body.geometry)};
}

http::Response create(const AssetCall& call) {
    const registry::Asset asset = call.service.create(call.layer(), edit_from(call.request, false));
    http::Response response = call.show(asset);
    response.status = 201;
    response.headers.emplace_back("Location",
                                  fmt::format("/api/v1/{}/{}", registry::asset_schema(asset.layer).name,
                                              http::percent_encode(asset.code)));
    return response;
}

http::Response edit(const AssetCall& call) {
    return call.show(call.service.edit(
        call.name(), [&](const registry::Asset& stored) { return edit_from(call.request, stored.retired); }));
}

http::Response history(const AssetCall& call) {
    return list("changes", call.service.history(call.name()));
}

http::Response search(const AssetCall& call) {
    const std::optional<std::string> layer = call.request.parameter("layer");
    const std::optional<std::string> typed_limit = call.request.parameter("limit");
    const double limit = typed_limit ? parse_decimal(*typed_limit).value_or(0) : registry::usual_search_limit;
    if (limit < 1 || limit > registry::largest_search_limit) {
        refuse("'limit' must be a number from 1 to {}", registry::largest_search_limit);
    }
    const registry::Matches matches = call.service.search(
        call.required("q"), layer ? std::optional(registry::asset_layer_named(*layer)) : std::nullopt,
        static_cast<std::size_t>(limit));
    http::Response response;
    JsonWriter json(response.body);
    json.begin_object().member("count", static_cast<std::int64_t>(matches.count)).key("assets").begin_array();
    for (const registry::Asset& asset : matches.assets) {
        registry::write_asset(json, asset, call.standards);
    }
    json.end_array().end_object();
    return response;
}

http::Response scanned(const AssetCall& call) {
    return call.show(call.service.find({call.required("code")}));
}

http::Response bindings(const AssetCall& call) {
    const http::Request& request = call.request;
    return list("bindings", call.service.bindings({request.parameter("device"), request.parameter("unit"),
                                                   request.parameter("from"), request.parameter("to")}));
}

http::Response bind(const AssetCall& call) {
    const Properties body = decode::parse_json_request(call.request.body).values;
    check_names(body, {"device", "unit", "from", "to"});
    const auto part = [&](std::string_view name) {
        const Value& value = lookup(body, name);
        return is_null(value) ? std::nullopt : std::optional(to_text(value));
    };
    const bool is_new = call.service.bind({part("device"), part("unit"), part("from"), part("to")});
    http::Response response = list("bindings", call.service.bindings({part("device")}));
    response.status = is_new ? 201 : 200;
    return response;
}

http::Response unbind(const AssetCall& call) {
    call.service.unbind({call.subject(), {}, call.request.parameter("from"), call.request.parameter("to")});
    return list("bindings", call.service.bindings({call.subject()}));
}

http::Response call_service(const http::Request& request, const services::Workspace& workspace,
                            http::Response (*handle)(const AssetCall&)) {
    // A form on another site cannot send this type, nor DELETE, without the browser asking first.
    if ((request.method == "POST" || request.method == "PATCH") &&
        http::media_type(request) != "application/json") {
        return http::error_response(415, "send Content-Type: application/json");
    }
    http::Response response = handle({request, {workspace, request.actor}, workspace.standards});
    response.headers.emplace_back("Cache-Control", "no-cache");
    return response;
}

Route route(const char* method, const std::string& path, http::Response (*handle)(const AssetCall&),
            const std::vector<std::string>& parameters = {}) {
    return {method, "/api/v1/" + path, [=](const http::Request& request, const Services& services) {
                check_names(request.query, parameters);
                return call_service(request, services.workspace, handle);
            }};
}

}  // namespace

std::vector<Route> registry_routes() {
    std::vector<Route> routes{
        route("GET", "search", search, {"q", "layer", "limit"}), route("GET", "lookup", scanned, {"code"}),
        route("GET", "bindings", bindings, {"device", "unit", "from", "to"}), route("POST", "bindings", bind),
        route("DELETE", "bindings/*", unbind, {"from", "to"})};
    for (const registry::AssetLayer layer : registry::asset_layers) {
        const std::string& name = registry::asset_schema(layer).name;
        routes.insert(
            routes.end(),
            {route("POST", name, create),
             route("GET", name + "/*",
                   [](const AssetCall& call) { return call.show(call.service.find(call.name())); }),
             route("PATCH", name + "/*", edit),
             route("DELETE", name + "/*",
                   [](const AssetCall& call) { return call.show(call.service.retire(call.name())); }),
             route("POST", name + "/*/restore",
                   [](const AssetCall& call) { return call.show(call.service.restore(call.name())); }),
             route("GET", name + "/*/history", history)});
    }
    return routes;
}

}  // namespace didban::api
