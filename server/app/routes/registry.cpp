#include "app/routes.hpp"
#include "codes/persian.hpp"
#include "core/suggest.hpp"
#include "core/text.hpp"
#include "decode/request.hpp"
#include "http/encoding.hpp"
#include "registry/devices.hpp"
#include "registry/keeper.hpp"
#include "registry/views.hpp"

namespace didban {
namespace {

/// One request, inside its transaction.
struct AssetCall {
    const Request& request;
    AssetStore& assets;
    const Standards& standards;
    Stamp stamp;

    // The paths are /api/v1/LAYER/CODE and /api/v1/bindings/DEVICE.
    AssetLayer layer() const { return asset_layer_named(request.segments.at(2)); }
    const std::string& subject() const { return request.segments.at(3); }

    Asset asset() const { return look_up(assets, standards, subject(), layer()); }
    Keeper keeper() const { return {assets, standards, stamp}; }
    Response show(const Asset& asset) const { return {.body = asset_json(asset, standards)}; }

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
Response list(std::string_view name, const Items& items) {
    Response response;
    JsonWriter json(response.body);
    json.begin_object().key(name).begin_array();
    for (const auto& item : items) {
        json.object(properties_of(item));
    }
    json.end_array().end_object();
    return response;
}

/// A client may send back what it read, so what is only shown is passed over.
AssetEdit edit_from(const Request& request, bool is_retired) {
    JsonRequest body = parse_json_request(request.body);
    if (const Value& retired = lookup(body.values, "retired");
        !is_null(retired) && retired != Value(is_retired)) {
        refuse("'retired' cannot be set; DELETE retires an asset, and POST to its /restore brings it back");
    }
    std::erase_if(body.values,
                  [](const auto& member) { return member.first == "retired" || member.first == "layer"; });
    return {std::move(body.values), std::move(body.geometry)};
}

Response create(const AssetCall& call) {
    const Asset asset = call.keeper().create(call.layer(), edit_from(call.request, false));
    Response response = call.show(asset);
    response.status = 201;
    response.headers.emplace_back(
        "Location", fmt::format("/api/v1/{}/{}", asset_schema(asset.layer).name, percent_encode(asset.code)));
    return response;
}

Response edit(const AssetCall& call) {
    const Asset asset = call.asset();
    return call.show(call.keeper().edit(asset, edit_from(call.request, asset.retired)));
}

Response history(const AssetCall& call) {
    return list("changes", call.assets.history(call.layer(), call.asset().code));
}

Response search(const AssetCall& call) {
    const std::optional<std::string> layer = call.request.parameter("layer");
    const std::optional<std::string> typed_limit = call.request.parameter("limit");
    const double limit = typed_limit ? parse_decimal(*typed_limit).value_or(0) : usual_search_limit;
    if (limit < 1 || limit > largest_search_limit) {
        refuse("'limit' must be a number from 1 to {}", largest_search_limit);
    }
    const Matches matches = search_assets(call.assets, call.standards, call.required("q"),
                                          layer ? std::optional(asset_layer_named(*layer)) : std::nullopt,
                                          static_cast<std::size_t>(limit));
    Response response;
    JsonWriter json(response.body);
    json.begin_object().member("count", static_cast<std::int64_t>(matches.count)).key("assets").begin_array();
    for (const Asset& asset : matches.assets) {
        write_asset(json, asset, call.standards);
    }
    json.end_array().end_object();
    return response;
}

Response scanned(const AssetCall& call) {
    return call.show(look_up(call.assets, call.standards, call.required("code")));
}

Response bindings(const AssetCall& call) {
    const Request& request = call.request;
    return list("bindings", find_bindings(call.assets, call.standards,
                                          {request.parameter("device"), request.parameter("unit"),
                                           request.parameter("from"), request.parameter("to")}));
}

Response bind(const AssetCall& call) {
    const Properties body = parse_json_request(call.request.body).values;
    check_names(body, {"device", "unit", "from", "to"});
    const auto part = [&](std::string_view name) {
        const Value& value = lookup(body, name);
        return is_null(value) ? std::nullopt : std::optional(to_text(value));
    };
    const bool is_new = bind_device(call.assets, call.standards,
                                    {part("device"), part("unit"), part("from"), part("to")}, call.stamp);
    Response response = list("bindings", find_bindings(call.assets, call.standards, {part("device")}));
    response.status = is_new ? 201 : 200;
    return response;
}

Response unbind(const AssetCall& call) {
    unbind_device(call.assets, call.standards,
                  {call.subject(), {}, call.request.parameter("from"), call.request.parameter("to")},
                  call.stamp);
    return list("bindings", find_bindings(call.assets, call.standards, {call.subject()}));
}

bool is_json(std::string_view content_type) {
    return ascii_lower(trim(content_type.substr(0, content_type.find(';')))) == "application/json";
}

Response transact(const Request& request, const Workspace& workspace, Response (*handle)(const AssetCall&)) {
    // A form on another site cannot send this type, nor DELETE, without the browser asking first.
    if ((request.method == "POST" || request.method == "PATCH") && !is_json(request.header("Content-Type"))) {
        return error_response(415, "send Content-Type: application/json");
    }
    Store store = workspace.open_store();
    Response response;
    const auto work = [&] {
        response = handle({request, store.assets(), workspace.standards, {clock_now(), request.actor}});
    };
    request.method == "GET" ? store.read(work) : store.write(work);
    response.headers.emplace_back("Cache-Control", "no-cache");
    return response;
}

Route route(const char* method, const std::string& path, Response (*handle)(const AssetCall&),
            const std::vector<std::string>& parameters = {}) {
    return {method, "/api/v1/" + path, [=](const Request& request, const Services& services) {
                check_names(request.query, parameters);
                return transact(request, services.workspace, handle);
            }};
}

}  // namespace

std::vector<Route> registry_routes() {
    std::vector<Route> routes{
        route("GET", "search", search, {"q", "layer", "limit"}), route("GET", "lookup", scanned, {"code"}),
        route("GET", "bindings", bindings, {"device", "unit", "from", "to"}), route("POST", "bindings", bind),
        route("DELETE", "bindings/*", unbind, {"from", "to"})};
    for (const AssetLayer layer : asset_layers) {
        const std::string& name = asset_schema(layer).name;
        routes.insert(
            routes.end(),
            {route("POST", name, create),
             route("GET", name + "/*", [](const AssetCall& call) { return call.show(call.asset()); }),
             route("PATCH", name + "/*", edit),
             route("DELETE", name + "/*",
                   [](const AssetCall& call) { return call.show(call.keeper().retire(call.asset())); }),
             route("POST", name + "/*/restore",
                   [](const AssetCall& call) { return call.show(call.keeper().restore(call.asset())); }),
             route("GET", name + "/*/history", history)});
    }
    return routes;
}

}  // namespace didban
