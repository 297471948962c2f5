#include "layers/coverage.hpp"

#include "dispatch/recommendation/advice.hpp"
#include "geo/geodesy.hpp"
#include "layers/sources.hpp"
#include "layers/units.hpp"
#include "routing/coverage.hpp"
#include "routing/hydrant_distance.hpp"
#include "store/road_cache.hpp"

namespace didban::layers {
namespace {

using enum FieldType;

LayerSchema coverage_schema(const std::string& description) {
    return {"coverage",
            description,
            GeometryType::polygon,
            {{"code", text, "The service and the band, such as fire-4 or ems-gap"},
             {"service", text, "fire or ems"},
             {"minutes", integer,
              "Reached within so many minutes, and not within the band before; null for a gap"},
             {"gap", boolean, "True for streets that no band reaches"},
             {"basis", text, "road, or straight_line when no roads are imported"},
             {"street_km", real, "The length of the streets in this band"},
             {"share", real, "Their share of all streets, from 0 to 1"},
             {"sources", integer, "How many units or stations were counted"},
             {"cell_m", real, "The side of the squares that the area is made of"},
             {"km_p90", real,
              "The length of the streets in this band by the 90th percentile of the time to arrive"},
             {"share_p90", real, "Their share of all streets, from 0 to 1"},
             {"percentile", integer, "Which times the area shows: 50 for the median, or 90"}}};
}

/// Adds the coverage bands of `only_service`, or of both services if it is empty. `of_service` returns the
/// responders of the fire service or of EMS.
void add_bands(const dispatch::AdviceContext& context, const LayerQuery& query, std::string_view only_service,
               FeatureSink& sink,
               const std::function<std::vector<routing::Traveller>(bool is_fire)>& of_service) {
    const std::shared_ptr<const routing::RoadGraph>& roads = context.roads;
    const routing::Percentile drawn =
        query.percentile == 90 ? routing::Percentile::p90 : routing::Percentile::median;
    for (const std::string service : {"ems", "fire"}) {
        if (!only_service.empty() && service != only_service) {
            continue;
        }
        const std::vector<routing::Traveller> sources = of_service(service == "fire");
        const routing::Coverage coverage =
            routing::cover(sources, roads.get(), query.selection.box, context.rules.dispatch, drawn);
        const auto km = [&](double metres) { return roads ? Value(std::round(metres / 10) / 100) : Value(); };
        const auto share = [&](double metres) {
            return roads && coverage.street_m > 0
                       ? Value(std::round(metres / coverage.street_m * 1000) / 1000)
                       : Value();
        };
        for (const routing::Band& band : coverage.bands) {
            const std::string code =
                fmt::format("{}-{}", service, band.minutes ? std::to_string(*band.minutes) : "gap");
            if (code < query.start || !query.selection.wants(code)) {
                continue;
            }
            sink.identify(code);
            sink.add(band.area.empty() ? Geometry() : Geometry(band.area),
                     std::vector<Value>{
                         code, service, band.minutes ? Value(std::int64_t{*band.minutes}) : Value(),
                         !band.minutes, roads ? "road" : "straight_line", km(band.street_m),
                         share(band.street_m), std::int64_t{std::ssize(sources)}, coverage.cell_m,
                         km(band.p90_street_m), share(band.p90_street_m), std::int64_t{query.percentile}});
        }
    }
}

void read_from_units(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                     FeatureSink& sink) {
    sink.begin(schema);
    const std::vector<UnitView> views = read_unit_views(context);
    const dispatch::AdviceContext advice = advice_context(context);
    const std::vector<dispatch::Responder> all = dispatch::responders(advice, unit_states(views), 0);
    add_bands(advice, query, "", sink, [&](bool is_fire) {
        std::vector<routing::Traveller> counted;
        for (const dispatch::Responder& unit : all) {
            const dispatch::Capability& capability = *unit.capability;
            // Nobody can rely on a unit whose position is in doubt, so it covers nothing.
            const bool is_located =
                unit.position_source <= dispatch::Responder::from_station && !unit.is_out_of_touch;
            const bool drives =
                capability.mobility != Mobility::air && capability.mobility != Mobility::water;
            const bool is_of_service =
                is_fire ? capability.has("fire") : capability.has("ambulance") || capability.has("physician");
            if (unit.is_free && is_located && drives && is_of_service) {
                counted.push_back(unit.traveller());
            }
        }
        return counted;
    });
}

void read_from_stations(const CoverageSources& sources, const LayerSchema& schema,
                        const LayerContext& context, const LayerQuery& query, FeatureSink& sink) {
    sink.begin(schema);
    const dispatch::AdviceContext advice = advice_context(context);
    const double turnout_s = to_seconds(advice.rules.dispatch.turnout);
    add_bands(advice, query, sources.service, sink, [&](bool is_fire) {
        std::vector<routing::Traveller> stations;
        stations.reserve(sources.sites.size());
        for (const Position site : sources.sites) {
            // Such a site would reach nothing, and the result would not say why.
            if (advice.roads && !advice.roads->snap(site, routing::End::start, {})) {
                refuse("site {} is not near any road that is imported", stations.size() + 1);
            }
            stations.push_back({site, turnout_s});
        }
        context.store.assets().for_each(registry::AssetLayer::stations, [&](const registry::Asset& station) {
            const std::optional<Position> place = registry::anchor_of(station.geometry);
            // A command centre sends no units, so it covers nothing.
            const std::string_view kind = registry::identify(station.code, context.standards).kind();
            if (sources.has_stations && !station.retired && place &&
                kind == (is_fire ? "fire_station" : "ems_base")) {
                stations.push_back({*place, turnout_s});
            }
        });
        return stations;
    });
}

}  // namespace

Layer coverage_layer() {
    return {coverage_schema("What available units reach in 4 and 8 minutes now, and the gaps"),
            read_from_units};
}

Layer station_coverage(const CoverageSources& sources) {
    return {coverage_schema("What stations reach in 4 and 8 minutes, and the gaps"),
            std::bind_front(read_from_stations, sources)};
}

Layer hydrant_distance_report(double reach_m) {
    const auto read = [reach_m](const LayerSchema& schema, const LayerContext& context,
                                const LayerQuery& query, FeatureSink& sink) {
        const std::shared_ptr<const routing::RoadGraph> roads = store::road_graph(context.store);
        if (!roads) {
            refuse("there are no streets to list; run `didban import roads FILE` first");
        }
        std::vector<Position> hydrants;
        context.store.assets().for_each(registry::AssetLayer::hydrants, [&](const registry::Asset& hydrant) {
            if (dispatch::is_working(hydrant)) {
                hydrants.push_back(std::get<Position>(hydrant.geometry));
            }
        });
        sink.begin(schema);
        for (const auto& [name, line, metres] :
             routing::streets_far_from_hydrants(*roads, hydrants, reach_m, query.selection.box)) {
            const Position middle = between(line[(line.size() - 1) / 2], line[line.size() / 2], 0.5);
            sink.add(line, std::vector<Value>{text_or_null(name), std::round(metres), middle.lat.degrees(),
                                              middle.lon.degrees()});
        }
    };
    return {{"dry_streets",
             "Streets far from a working hydrant",
             GeometryType::line,
             {{"street", text, "Its name"},
              {"length_m", real, "Of this stretch"},
              {"near_lat", real, "A point on it"},
              {"near_lon", real, "A point on it"}}},
            read};
}

}  // namespace didban::layers
