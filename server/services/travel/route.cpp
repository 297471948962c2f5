#include "services/travel/route.hpp"

#include "dispatch/phrases.hpp"
#include "dispatch/recommendation/vehicle_size.hpp"
#include "geo/json_coordinates.hpp"
#include "layers/travel.hpp"
#include "registry/lookup.hpp"
#include "services/dispatch/dispatch_json.hpp"

namespace didban::services {
namespace {

routing::Traveller traveller_of(const RouteRequest& request, const layers::LayerContext& context) {
    routing::Traveller traveller{.position = request.from};
    if (!request.unit.empty()) {
        const registry::Asset asset = registry::look_up(context.store.assets(), context.standards,
                                                        request.unit, registry::AssetLayer::units);
        const dispatch::Capability capability = layers::vehicle_with_code(context, asset.code);
        traveller.mobility = capability.mobility;
        traveller.size = capability.size;
    }
    traveller.size = dispatch::with_measures(traveller.size, request.measures);
    return traveller;
}

}  // namespace

FoundRoute find_route(const Workspace& workspace, const RouteRequest& request) {
    store::Store store = workspace.open_store();
    layers::Travel travel;
    routing::Traveller traveller;
    store.read([&] {
        const layers::LayerContext context = workspace.context(store);
        traveller = traveller_of(request, context);
        travel = layers::travel_at(context, request.at);
    });
    FoundRoute route{routing::journey_to(request.to, traveller, travel.roads.get(), travel.rules),
                     request.at};
    const bool drives = traveller.mobility != Mobility::air && traveller.mobility != Mobility::water;
    if (route.journey.lacks_route) {
        route.warnings.push_back(dispatch::phrase("no_route"));
    } else if (drives && !route.journey.by_road) {
        route.warnings.push_back(dispatch::phrase(travel.roads ? "off_roads" : "no_roads"));
    }
    if (route.journey.blocked_m >= 1) {
        route.warnings.push_back(
            dispatch::phrase("blocked_end", {dispatch::numeral(route.journey.blocked_m)}));
    }
    return route;
}

std::string to_json(const FoundRoute& route) {
    const routing::Journey& journey = route.journey;
    std::string text;
    JsonWriter json(text);
    json.begin_object().members({{"travel_s", std::round(journey.seconds)},
                                 {"travel_p90_s", std::round(journey.p90_seconds)},
                                 {"distance_m", std::round(journey.metres)},
                                 {"basis", journey.by_road ? "road" : "straight_line"},
                                 {"blocked_m", std::round(journey.blocked_m)},
                                 {"at", route.at}});
    write_warnings(json, route.warnings);
    json.key("geometry").begin_object().member("type", "LineString").key("coordinates");
    write_coordinates(json, journey.line);
    json.end_object().end_object();
    return text;
}

}  // namespace didban::services
