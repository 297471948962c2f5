// These are the routes of OGC API Features Part 4, which change the layers of the registry.
#include "api/asset_versions.hpp"
#include "api/served_layer.hpp"
#include "geo/projection.hpp"
#include "http/encoding.hpp"
#include "services/authentication/authenticator.hpp"
#include "services/registry/feature_edit.hpp"
#include "services/registry/registry_service.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

constexpr const char* feature_types = "application/geo+json, application/json";
constexpr const char* patch_types = "application/merge-patch+json, application/geo+json, application/json";

/// One request that changes a feature.
class FeatureChange {
public:
    FeatureChange(const layers::Layer& layer, const http::Request& request, const Services& services)
        : layer_(layer),
          request_(request),
          services_(services),
          registry_(services.workspace, request.actor) {}

    http::Response create() const {
        const registry::Asset asset = registry_.create(layer_.assets.value(), edits().to_create(feature()));
        http::Response response = done(asset);
        response.status = 201;
        response.headers.emplace_back(
            "Location", fmt::format("{}/collections/{}/items/{}", base_url(request_), layer_.schema.name,
                                    http::percent_encode(asset.code)));
        return response;
    }

    http::Response replace() const { return apply(edits().to_replace(stored().code, feature())); }
    http::Response update() const { return apply(edits().to_update(stored().code, feature())); }

    http::Response retire() const {
        stored();
        registry_.retire(name());
        return {.status = 204};
    }

private:
    services::FeatureEdits edits() const { return {services_.workspace, services_.live_state, layer_}; }
    services::AssetName name() const {
        return {request_.segments.at(3), layer_.assets, expected_versions(request_)};
    }

    /// A retired asset is no feature of its layer.
    registry::Asset stored() const {
        registry::Asset asset = registry_.find(name());
        if (asset.retired) {
            throw NotFound(fmt::format("{} has no feature '{}'", layer_.schema.name, printable(asset.code)));
        }
        return asset;
    }

    decode::JsonFeature feature() const {
        std::string_view crs = trim(request_.header("Content-Crs"));
        if (crs.starts_with('<') && crs.ends_with('>')) {
            crs = crs.substr(1, crs.size() - 2);
        }
        const Projection projection(crs.empty() ? std::string_view(Projection::uris().front()) : crs);
        return decode::parse_json_feature(request_.body, [&](double x, double y) {
            return projection.unproject({x, y});
        });
    }

    http::Response apply(const registry::AssetEdit& edit) const {
        return done(registry_.edit(name(), [&](const registry::Asset&) { return edit; }));
    }

    static http::Response done(const registry::Asset& asset) {
        http::Response response{.status = 204};
        tag_with_version(response, asset);
        return response;
    }

    const layers::Layer& layer_;
    const http::Request& request_;
    const Services& services_;
    services::RegistryService registry_;
};

/// `types` lists the media types that the body may have. It is empty if there is no body.
Route change_route(const char* method, const std::string& path, const layers::Layer& layer,
                   http::Response (FeatureChange::*change)() const, std::string_view types) {
    return {
        method, path, [&layer, change, types](const http::Request& request, const Services& services) {
            check_ogc_parameters(request);
            // A form on another site cannot send these types without the browser asking first.
            const std::vector<std::string_view> known = split(types, ',');
            if (!types.empty() && std::ranges::find(known, http::media_type(request), trim) == known.end()) {
                return http::error_response(415, fmt::format("send Content-Type: {}", known.front()));
            }
            return (FeatureChange(layer, request, services).*change)();
        }};
}

/// QGIS asks this to learn whether it may offer to edit the layer.
Route options_route(const std::string& path, const layers::Layer& layer,
                    const http::NamedTexts& for_editors) {
    const auto options = [&layer, for_editors](const http::Request& request, const Services& services) {
        const bool may_edit =
            layer.assets && services.authenticator.identify(request).role == access::Role::administrator;
        return http::Response{
            .headers = may_edit ? for_editors : http::NamedTexts{{"Allow", "GET, HEAD, OPTIONS"}},
            .body = "{}"};
    };
    return {"OPTIONS", path, options, access::Role::viewer};
}

}  // namespace

std::vector<Route> ogc_edit_routes() {
    std::vector<Route> routes;
    for (const layers::Layer& layer : layers::all_layers()) {
        const std::string items = "/collections/" + layer.schema.name + "/items";
        const std::string item = items + "/*";
        routes.push_back(options_route(
            items, layer, {{"Allow", "GET, HEAD, OPTIONS, POST"}, {"Accept-Post", feature_types}}));
        routes.push_back(options_route(
            item, layer,
            {{"Allow", "GET, HEAD, OPTIONS, PUT, PATCH, DELETE"}, {"Accept-Patch", patch_types}}));
        if (layer.assets) {
            routes.push_back(change_route("POST", items, layer, &FeatureChange::create, feature_types));
            routes.push_back(change_route("PUT", item, layer, &FeatureChange::replace, feature_types));
            routes.push_back(change_route("PATCH", item, layer, &FeatureChange::update, patch_types));
            routes.push_back(change_route("DELETE", item, layer, &FeatureChange::retire, ""));
        }
    }
    return routes;
}

}  // namespace didban::api
