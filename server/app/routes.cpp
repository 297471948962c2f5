#include "app/routes.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "http/encoding.hpp"

namespace didban {

// Each is in app/routes/.
std::vector<Route> health_routes();
std::vector<Route> layer_routes();
std::vector<Route> tracking_routes();
std::vector<Route> code_routes();
std::vector<Route> registry_routes();
std::vector<Route> dispatch_routes();
std::vector<Route> live_routes();
std::vector<Route> map_routes();
std::vector<Route> plugin_routes();
std::vector<Route> basemap_routes();
std::vector<Route> ogc_catalogue_routes();
std::vector<Route> ogc_item_routes();

namespace {

std::vector<Route> all_routes() {
    std::vector<Route> routes;
    const auto add = [&](const std::vector<Route>& group) {
        routes.insert(routes.end(), group.begin(), group.end());
    };
    add(health_routes());
    add(tracking_routes());
    add(code_routes());
    add(registry_routes());
    add(dispatch_routes());
    add(live_routes());
    add(map_routes());
    add(plugin_routes());
    add(basemap_routes());
    add(layer_routes());
    add(ogc_catalogue_routes());
    add(ogc_item_routes());
    return routes;
}

bool matches(const Route& route, const Request& request) {
    std::vector<std::string_view> wanted = split(route.pattern, '/');
    std::erase(wanted, "");
    return (route.parameter.empty() || request.parameter(route.parameter)) &&
           std::ranges::equal(wanted, request.segments, [](std::string_view want, std::string_view got) {
               return want == "*" || want == got;
           });
}

Response run(const Route& route, const Request& request, const Services& services) {
    try {
        return route.handle(request, services);
    } catch (const NotFound& error) {
        return error_response(404, error.what());
    } catch (const Conflict& error) {
        return error_response(409, error.what());
    } catch (const SystemError& error) {
        return error_response(503, error.what());
    }
}

}  // namespace

std::optional<Response> refuse_foreign_page(const Request& request) {
    const std::string_view origin = request.header("Origin");
    const std::string_view site = request.header("Sec-Fetch-Site");
    const bool is_own_origin =
        origin.empty() || origin.ends_with("://" + std::string(request.header("Host")));
    if (is_own_origin && (site.empty() || site == "same-origin" || site == "none")) {
        return std::nullopt;
    }
    return error_response(403, "a page from another site may not change anything here");
}

Response answer(const Request& request, const Services& services) {
    static const std::vector<Route> routes = all_routes();
    std::vector<std::string> methods;
    for (const Route& route : routes) {
        if (!matches(route, request)) {
            continue;
        }
        if (route.method == request.method) {
            const auto refusal = request.method == "GET" ? std::nullopt : refuse_foreign_page(request);
            Response response = refusal ? *refusal : run(route, request, services);
            apply_etag(request, response);
            apply_gzip(request, response);
            return response;
        }
        if (std::ranges::find(methods, route.method) == methods.end()) {
            methods.push_back(route.method);
        }
    }
    if (methods.empty()) {
        return error_response(
            404, fmt::format("there is nothing at {}; / lists what there is", printable(request.path)));
    }
    Response refusal = error_response(405, "this address takes " + join(methods, ", "));
    refusal.headers.emplace_back("Allow", join(methods, ", "));
    return refusal;
}

}  // namespace didban
