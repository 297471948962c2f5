#include "api/routes.hpp"

#include <algorithm>

#include "api/authorization.hpp"
#include "http/encoding.hpp"
#include "registry/asset_version.hpp"
#include "util/text.hpp"

namespace didban::api {

// Each of these is defined in a file of api/routes/.
std::vector<Route> health_routes();
std::vector<Route> access_routes();
std::vector<Route> layer_routes();
std::vector<Route> crew_device_routes();
std::vector<Route> crew_routes();
std::vector<Route> personnel_routes();
std::vector<Route> tracking_routes();
std::vector<Route> code_routes();
std::vector<Route> place_routes();
std::vector<Route> registry_routes();
std::vector<Route> inspection_routes();
std::vector<Route> report_routes();
std::vector<Route> account_routes();
std::vector<Route> asset_list_routes();
std::vector<Route> calibration_routes();
std::vector<Route> device_routes();
std::vector<Route> import_routes();
std::vector<Route> label_routes();
std::vector<Route> upkeep_routes();
std::vector<Route> edit_routes();
std::vector<Route> coverage_routes();
std::vector<Route> dispatch_routes();
std::vector<Route> travel_routes();
std::vector<Route> live_routes();
std::vector<Route> map_routes();
std::vector<Route> plugin_routes();
std::vector<Route> basemap_routes();
std::vector<Route> ogc_catalogue_routes();
std::vector<Route> ogc_item_routes();
std::vector<Route> ogc_edit_routes();

namespace {

std::vector<Route> all_routes() {
    std::vector<Route> routes;
    const auto add = [&](const std::vector<Route>& group) {
        routes.insert(routes.end(), group.begin(), group.end());
    };
    add(health_routes());
    add(access_routes());
    add(crew_device_routes());
    add(crew_routes());
    add(personnel_routes());
    add(tracking_routes());
    add(code_routes());
    add(place_routes());
    add(registry_routes());
    add(inspection_routes());
    add(report_routes());
    add(account_routes());
    add(asset_list_routes());
    add(calibration_routes());
    add(device_routes());
    add(import_routes());
    add(label_routes());
    add(upkeep_routes());
    add(edit_routes());
    add(coverage_routes());
    add(dispatch_routes());
    add(travel_routes());
    add(live_routes());
    add(map_routes());
    add(plugin_routes());
    add(basemap_routes());
    add(layer_routes());
    add(ogc_catalogue_routes());
    add(ogc_item_routes());
    add(ogc_edit_routes());
    return routes;
}

const std::vector<Route>& routes() {
    static const std::vector<Route> all = all_routes();
    return all;
}

bool matches(const Route& route, const http::Request& request) {
    std::vector<std::string_view> wanted = split(route.pattern, '/');
    std::erase(wanted, "");
    return (route.parameter.empty() || request.parameter(route.parameter)) &&
           std::ranges::equal(wanted, request.segments, [](std::string_view want, std::string_view got) {
               return want == "*" || want == got;
           });
}

http::Response run(const Route& route, const http::Request& request, const Services& services) {
    try {
        return route.handle(request, services);
    } catch (const NotFound& error) {
        return http::error_response(404, error.what());
    } catch (const registry::StaleVersion& error) {
        return http::error_response(412, error.what());
    } catch (const Conflict& error) {
        return http::error_response(409, error.what());
    } catch (const InputError& error) {
        return http::error_response(400, error.what());
    }
}

http::Response no_route_response(const http::Request& request) {
    std::vector<std::string> methods;
    for (const Route& route : routes()) {
        if (matches(route, request) && std::ranges::find(methods, route.method) == methods.end()) {
            methods.push_back(route.method);
        }
    }
    if (methods.empty()) {
        return http::error_response(
            404, fmt::format("there is nothing at {}; / lists what there is", printable(request.path)));
    }
    http::Response refusal = http::error_response(405, "this address takes " + join(methods, ", "));
    refusal.headers.emplace_back("Allow", join(methods, ", "));
    return refusal;
}

}  // namespace

bool Route::allows(access::Role held) const {
    return access::includes(held, needs()) || std::ranges::find(also, held) != also.end();
}

Route also_for(std::vector<access::Role> roles, Route route) {
    route.also = std::move(roles);
    return route;
}

http::Response answer(http::Request request, const Services& services) {
    const auto found = std::ranges::find_if(routes(), [&](const Route& route) {
        return route.method == request.method && matches(route, request);
    });
    const Route* route = found == routes().end() ? nullptr : &*found;
    std::optional<http::Response> response;
    try {
        response = refuse_foreign_request(request, route, services);
        if (!response) {
            static const Route unknown_route{.role = access::Role::viewer};
            response = authorize(request, route != nullptr ? *route : unknown_route, services, [&] {
                return route != nullptr ? run(*route, request, services) : no_route_response(request);
            });
        }
    } catch (const InputError& error) {
        response = http::error_response(400, error.what());
    } catch (const SystemError& error) {
        response = http::error_response(503, error.what());
    }
    http::apply_etag(request, *response);
    http::apply_gzip(request, *response);
    add_security_headers(*response);
    return std::move(*response);
}

}  // namespace didban::api
