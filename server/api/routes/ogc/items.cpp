// These are the OGC API Features routes that serve pages of features and single features.
#include <algorithm>

#include "api/asset_versions.hpp"
#include "api/served_layer.hpp"
#include "geo/projection.hpp"
#include "http/encoding.hpp"
#include "layers/encoding/feature_page.hpp"
#include "services/exports/layer_export.hpp"
#include "services/registry/registry_service.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::api {
namespace {

// schemas/openapi.json states these too, and QGIS takes its page size from there.
constexpr std::uint64_t default_limit = 1000;
constexpr std::uint64_t most_limit = 10'000;
constexpr std::size_t usual_feature_bytes = 1200;

constexpr const char* geojson_type = "application/geo+json";

/// The coordinate system that a request asks for with `crs`.
class OutputCrs {
public:
    explicit OutputCrs(const http::Request& request)
        : uri_(request.parameter("crs").value_or(Projection::uris().front())), projection_(uri_) {
        if (const auto format = request.parameter("f"); format && format != "json" && format != "geojson") {
            refuse("f: features are served as json only");
        }
    }

    const Projection* projection() const {
        return uri_ == Projection::uris().front() ? nullptr : &projection_;
    }
    http::Response response() const {
        return {.content_type = geojson_type, .headers = {{"Content-Crs", "<" + uri_ + ">"}}};
    }

private:
    std::string uri_;
    Projection projection_;
};

std::string next_page_url(const http::Request& request, const std::string& cursor) {
    std::string url = base_url(request) + request.path + "?";
    for (const auto& [name, value] : request.query) {
        if (name != "cursor") {
            url += fmt::format("{}={}&", http::percent_encode(name), http::percent_encode(value));
        }
    }
    return url + "cursor=" + http::percent_encode(cursor);
}

Properties link(const char* rel, const std::string& href, const char* type = geojson_type) {
    return {{"rel", rel}, {"type", type}, {"href", href}};
}

/// GDAL sends a condition on the property `state` as the parameter of that name. Hydrants and closures have
/// states of their own, so such a value becomes a filter.
void filter_by_own_state(const layers::Layer& layer, layers::Parameters& parameters) {
    if (layer.schema.name == "incidents") {
        return;
    }
    for (auto& [name, value] : parameters) {
        const bool is_word = std::ranges::all_of(value, [](char c) { return c != '\'' && c != '\\'; });
        if (name == "state" && is_word && value != "open" && value != "closed" && value != "all") {
            name = "filter";
            value = fmt::format("state = '{}'", value);
        }
    }
}

http::Response items(const layers::Layer& layer, const http::Request& request, const Services& services) {
    const OutputCrs crs(request);
    layers::Parameters filters = request.query;
    std::erase_if(filters, [](const auto& filter) {
        const std::string& name = filter.first;
        return name == "crs" || name == "bbox" || name == "bbox-crs" || name == "cursor" || name == "f";
    });
    filter_by_own_state(layer, filters);
    layers::LayerQuery query = layers::parse_feature_query(filters, services.workspace.standards);
    if (const std::optional<std::string> box = request.parameter("bbox")) {
        layers::select_ogc_box(*box, request.parameter("bbox-crs").value_or(Projection::uris().front()),
                               query);
    }
    const std::vector<std::string> warnings =
        services::resolve_partial_codes(services.workspace, layer, query);
    const std::uint64_t limit = std::min(query.limit.value_or(default_limit), most_limit);
    if (limit == 0) {
        refuse("limit: must be at least 1");
    }
    query.start = request.parameter("cursor").value_or("");
    query.limit = limit + 1;

    layers::FeaturePage page(crs.projection(), limit);
    // The memory is reserved first, because growing a large page step by step takes as long as filling it.
    page.text.reserve(limit * usual_feature_bytes);
    JsonWriter json(page.text);
    json.begin_object().member("type", "FeatureCollection").key("features").begin_array();
    page.fill([&](FeatureSink& sink) { serve_layer(layer, query, services, sink); });
    const auto count = static_cast<std::int64_t>(page.count);
    json.end_array().member("numberReturned", count);
    layers::write_warnings(json, warnings);
    if (query.start->empty() && !page.next) {
        json.member("numberMatched", count);
    }
    json.key("links").begin_array().object(link("self", base_url(request) + request.target));
    if (page.next) {
        json.object(link("next", next_page_url(request, *page.next)));
    }
    json.end_array().end_object();
    http::Response response = crs.response();
    response.headers.emplace_back(
        "Link", fmt::format(R"(<{}/collections/{}/queryables>; rel="{}"; type="application/schema+json")",
                            base_url(request), layer.schema.name, queryables_relation));
    response.body = std::move(page.text);
    return response;
}

std::optional<registry::Asset> registered_asset(const layers::Layer& layer, const http::Request& request,
                                                const Services& services) {
    if (!layer.assets) {
        return std::nullopt;
    }
    try {
        return services::RegistryService(services.workspace, request.actor)
            .find({request.segments[3], layer.assets});
    } catch (const InputError&) {
        // The layer of units also has devices that are not registered.
        return std::nullopt;
    }
}

http::Response item(const layers::Layer& layer, const http::Request& request, const Services& services) {
    check_ogc_parameters(request, {"crs"});
    const OutputCrs crs(request);
    // The version is read before the feature. If an edit comes between the two, the tag is too old, which
    // only makes the client read again. A tag that was too new would let it overwrite that edit.
    const std::optional<registry::Asset> asset = registered_asset(layer, request, services);
    const std::string& id = request.segments[3];
    const std::string canonical = registry::identify(id, services.workspace.standards).key;
    for (const std::string& wanted : {id, canonical}) {
        layers::FeaturePage attempt(crs.projection(), 1);
        try {
            attempt.fill([&](FeatureSink& sink) {
                serve_layer(layer, {.all_qualities = true, .limit = 1, .start = wanted}, services, sink);
            });
        } catch (const InputError&) {
            continue;
        }
        if (attempt.first != wanted) {
            continue;
        }
        http::Response response = crs.response();
        JsonWriter json(response.body);
        json.begin_object().encoded(std::string_view(attempt.text).substr(1, attempt.text.size() - 2));
        json.key("links").begin_array().object(link("self", base_url(request) + request.target));
        json.object(
            link("collection", base_url(request) + "/collections/" + layer.schema.name, "application/json"));
        json.end_array().end_object();
        if (asset) {
            tag_with_version(response, *asset);
        }
        return response;
    }
    return http::error_response(404, fmt::format("{} has no feature '{}'", layer.schema.name, printable(id)));
}

}  // namespace

std::vector<Route> ogc_item_routes() {
    std::vector<Route> routes;
    for (const layers::Layer& layer : layers::all_layers()) {
        const std::string path = "/collections/" + layer.schema.name + "/items";
        routes.push_back({"GET", path, std::bind_front(items, std::cref(layer))});
        routes.push_back({"GET", path + "/*", std::bind_front(item, std::cref(layer))});
    }
    return routes;
}

}  // namespace didban::api
