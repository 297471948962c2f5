#include "services/travel/closures.hpp"

#include "codes/persian.hpp"
#include "dispatch/call.hpp"
#include "dispatch/phrases.hpp"
#include "geo/geodesy.hpp"
#include "geo/json_coordinates.hpp"
#include "layers/closures.hpp"
#include "places/search/named_street.hpp"
#include "places/shape.hpp"
#include "registry/area.hpp"
#include "routing/closures/shapes.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/places/place_sources.hpp"
#include "store/repositories/closures.hpp"
#include "store/road_cache.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

/// Every node matches the closures to its roads during a call, so their size and number have limits.
constexpr std::size_t most_closure_points = 1000;
constexpr double widest_closure_m = 30'000;
constexpr std::size_t most_closures = 1000;
constexpr double least_closure_radius_m = 5;

std::shared_ptr<const routing::RoadGraph> read_roads(store::Store& store) {
    std::shared_ptr<const routing::RoadGraph> roads;
    store.read([&] { roads = store::road_graph(store); });
    return roads;
}

void check_drawing(const std::vector<Line>& lines) {
    std::size_t points = 0;
    Box box;
    for (const Line& line : lines) {
        points += line.size();
        for (const Position point : line) {
            box.extend(dispatch::incident_place(point.lat.degrees(), point.lon.degrees()));
        }
    }
    if (points == 0 || points > most_closure_points) {
        refuse("the geometry must have from 1 to {} positions", most_closure_points);
    }
    if (rough_distance_m({box.south, box.west}, {box.north, box.east}) > widest_closure_m) {
        refuse("a closure can be at most {} km across", widest_closure_m / 1000);
    }
}

routing::ClosureShape drawn_area(MultiPolygon area) {
    std::vector<Line> rings;
    for (const Polygon& polygon : area) {
        rings.insert(rings.end(), polygon.begin(), polygon.end());
    }
    check_drawing(rings);
    if (!registry::is_valid_area(area)) {
        refuse("the area's rings must be closed, and must not cross themselves or each other");
    }
    std::ranges::for_each(area, orient);
    return {.area = std::move(area)};
}

routing::MappedStreet named_street(const routing::RoadGraph& roads, const ClosurePlace& place,
                                   std::optional<Position> near) {
    // The lines of a place are simplified, so they lie a little beside the road.
    constexpr double simplified_m = 10;
    const places::Place street =
        places::choose_street(streets_of(roads.map, places::name_filter(place.street)), place.street, near);
    if (near) {
        if (const double metres = places::distance_to_m(street, *near);
            metres > place.radius_m.value_or(routing::RoadGraph::farthest_snap_m)) {
            refuse("the nearest street of that name is {:.0f} m from that point", metres);
        }
    }
    const auto is_its_name = [&](const std::string& name) {
        return std::ranges::count(street.names, name) > 0;
    };
    const auto is_closed = [&](Position point) {
        if (near && place.radius_m && rough_distance_m(*near, point) > *place.radius_m) {
            return false;
        }
        return places::box_gap_m(places::box_of(point), street.box) <= simplified_m &&
               places::distance_to_m(street, point) <= simplified_m;
    };
    return {routing::street_named(roads, is_its_name, is_closed), street.names.front()};
}

routing::MappedStreet shape_of(const ClosurePlace& place, const routing::RoadGraph* roads) {
    const Position* point = place.shape ? std::get_if<Position>(&*place.shape) : nullptr;
    if (place.radius_m && (point == nullptr || !(*place.radius_m >= least_closure_radius_m &&
                                                 *place.radius_m <= widest_closure_m / 3))) {
        refuse("radius_m goes with a point, and is from {} to {} metres", least_closure_radius_m,
               widest_closure_m / 3);
    }
    if (place.shape && point == nullptr) {
        if (const auto* lines = std::get_if<std::vector<Line>>(&*place.shape)) {
            check_drawing(*lines);
            return {routing::drawn_street(*lines), place.street};
        }
        return {drawn_area(std::get<MultiPolygon>(*place.shape)), place.street};
    }
    if (point == nullptr && place.street.empty()) {
        refuse("say what to close: give a geometry, the name of a street, or lat and lon");
    }
    std::optional<Position> near;
    if (point != nullptr) {
        near = dispatch::incident_place(point->lat.degrees(), point->lon.degrees());
    }
    if (place.street.empty() && place.radius_m) {
        return {routing::circle_area(*near, *place.radius_m)};
    }
    if (roads == nullptr) {
        refuse("there are no streets to choose from; run `didban import roads FILE` first");
    }
    if (place.street.empty()) {
        return routing::block_at(*roads, *near);
    }
    routing::MappedStreet street = named_street(*roads, place, near);
    if (const Box box = routing::bounds_of(street.shape);
        rough_distance_m({box.south, box.west}, {box.north, box.east}) > widest_closure_m) {
        refuse("that street is more than {} km long; choose a part with lat, lon and radius_m",
               widest_closure_m / 1000);
    }
    return street;
}

void apply_terms(const ClosureTerms& terms, routing::Closure& closure) {
    closure.from = terms.from.value_or(closure.from);
    closure.to = terms.to.value_or(closure.to);
    closure.reason = terms.reason.value_or(closure.reason);
    if (closure.to && *closure.to <= closure.from) {
        refuse("the closure ends at {}, which is not after its start at {}", to_rfc3339(*closure.to),
               to_rfc3339(closure.from));
    }
}

routing::Closure closure_numbered(store::Store& store, std::string_view number) {
    std::optional<routing::Closure> closure =
        store.closures().find(whole_number(normalize(number)).value_or(0));
    if (!closure) {
        throw NotFound("there is no closure " + printable(number));
    }
    return std::move(*closure);
}

ClosureReport report_on(routing::Closure closure, store::Store& store) {
    const std::shared_ptr<const routing::RoadGraph> roads = read_roads(store);
    const double closed_m = roads ? routing::closed_metres(*roads, closure.shape) : 0;
    return {std::move(closure), closed_m, roads != nullptr};
}

}  // namespace

ClosureReport add_closure(const Workspace& workspace, const ClosurePlace& place, const ClosureTerms& terms,
                          const std::string& actor) {
    store::Store store = workspace.open_store();
    routing::MappedStreet found = shape_of(place, read_roads(store).get());
    const Time now = clock_now();
    routing::Closure closure{.shape = std::move(found.shape),
                             .street = std::move(found.name),
                             .from = now,
                             .actor = actor,
                             .created = now};
    apply_terms(terms, closure);
    store.write(store::Priority::urgent, [&] {
        if (store.closures().count_not_ended(now) >= most_closures) {
            refuse("there are {} closures already; end some of them first", most_closures);
        }
        closure.id = store.closures().add(closure);
    });
    return report_on(std::move(closure), store);
}

ClosureReport show_closure(const Workspace& workspace, std::string_view number) {
    store::Store store = workspace.open_store();
    return report_on(closure_numbered(store, number), store);
}

ClosureReport change_closure(const Workspace& workspace, std::string_view number, const ClosureTerms& terms) {
    store::Store store = workspace.open_store();
    routing::Closure closure;
    store.write(store::Priority::urgent, [&] {
        closure = closure_numbered(store, number);
        apply_terms(terms, closure);
        store.closures().update(closure);
    });
    return report_on(std::move(closure), store);
}

ClosureReport end_closure(const Workspace& workspace, std::string_view number) {
    store::Store store = workspace.open_store();
    routing::Closure closure;
    store.write(store::Priority::urgent, [&] {
        const Time now = clock_now();
        closure = closure_numbered(store, number);
        if (closure.has_ended(now)) {
            return;
        }
        closure.to = now;
        if (closure.from < now) {
            store.closures().update(closure);
        } else {
            store.closures().remove(closure.id);
        }
    });
    return report_on(std::move(closure), store);
}

std::string to_json(const ClosureReport& report) {
    const Time now = clock_now();
    std::vector<Bilingual> warnings;
    if (report.closed_m == 0) {
        warnings.push_back(dispatch::phrase(report.has_roads ? "closes_no_road" : "no_roads"));
    }
    if (report.closure.has_ended(now)) {
        warnings.push_back(dispatch::phrase("closure_ended"));
    }
    std::string text;
    JsonWriter json(text);
    json.begin_object()
        .member("id", report.closure.id)
        .members(layers::closure_properties(report.closure, now));
    json.member("closed_m", std::round(report.closed_m));
    write_warnings(json, warnings);
    json.key("geometry").begin_object().member("type", "MultiPolygon").key("coordinates").begin_array();
    for (const Polygon& polygon : report.closure.shape.area) {
        write_coordinates(json, polygon);
    }
    json.end_array().end_object().end_object();
    return text;
}

}  // namespace didban::services
