#include "dispatch/coverage.hpp"

#include "core/geodesy.hpp"
#include "layers/advice.hpp"
#include "layers/sources.hpp"

namespace didban {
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
             {"cell_m", real, "The side of the squares that the area is made of"}}};
}

/// `of_service` gives the responders of fire or of ems.
void add_bands(const LayerContext& context, const LayerQuery& query, FeatureSink& sink,
               const std::function<std::vector<Responder>(bool is_fire)>& of_service) {
    const std::shared_ptr<const RoadGraph> roads = road_graph(context);
    for (const std::string service : {"ems", "fire"}) {
        const std::vector<Responder> sources = of_service(service == "fire");
        const Coverage coverage = cover(sources, roads.get(), query.selection.box, context.rules.dispatch);
        for (const Band& band : coverage.bands) {
            const std::string code =
                fmt::format("{}-{}", service, band.minutes ? std::to_string(*band.minutes) : "gap");
            if (code < query.start || !query.selection.wants(code)) {
                continue;
            }
            sink.identify(code);
            sink.add(band.area.empty() ? Geometry() : Geometry(band.area),
                     std::vector<Value>{
                         code, service, band.minutes ? Value(std::int64_t{*band.minutes}) : Value(),
                         !band.minutes, roads ? "road" : "straight_line",
                         roads ? Value(std::round(band.street_m / 10) / 100) : Value(),
                         roads ? Value(std::round(band.street_m / coverage.street_m * 1000) / 1000) : Value(),
                         std::int64_t{std::ssize(sources)}, coverage.cell_m});
        }
    }
}

void read_from_units(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                     FeatureSink& sink) {
    sink.begin(schema);
    const std::vector<UnitView> views = read_unit_views(context);
    const std::vector<Responder> all = responders(context, pointers_to(views), 0);
    add_bands(context, query, sink, [&](bool is_fire) {
        std::vector<Responder> counted;
        // A unit whose place is in doubt covers nothing that can be relied on.
        std::ranges::copy_if(all, std::back_inserter(counted), [&](const Responder& unit) {
            const Capability& can = *unit.capability;
            return unit.is_free && unit.footing <= Responder::from_station && can.mobility != Mobility::air &&
                   can.mobility != Mobility::water &&
                   (is_fire ? can.has("fire") : can.has("ambulance") || can.has("physician"));
        });
        return counted;
    });
}

void read_from_stations(const LayerSchema& schema, const LayerContext& context, const LayerQuery& query,
                        FeatureSink& sink) {
    sink.begin(schema);
    const Capability vehicle;
    add_bands(context, query, sink, [&](bool is_fire) {
        std::vector<Responder> stations;
        context.store.assets().for_each(AssetLayer::stations, [&](const Asset& station) {
            const std::optional<Position> place = anchor_of(station.geometry);
            if (!station.retired && place &&
                (identify(station.code, context.standards).kind() == "fire_station") == is_fire) {
                stations.push_back(standing_at(vehicle, *place, to_seconds(context.rules.dispatch.turnout)));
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

Layer station_coverage() {
    return {coverage_schema("What stations reach in 4 and 8 minutes, and the gaps"), read_from_stations};
}

Layer dry_street_report(double reach_m) {
    const auto read = [reach_m](const LayerSchema& schema, const LayerContext& context,
                                const LayerQuery& query, FeatureSink& sink) {
        const std::shared_ptr<const RoadGraph> roads = road_graph(context);
        if (!roads) {
            refuse("there are no streets to list; run `didban import roads FILE` first");
        }
        std::vector<Position> hydrants;
        context.store.assets().for_each(AssetLayer::hydrants, [&](const Asset& hydrant) {
            if (is_working(hydrant)) {
                hydrants.push_back(std::get<Position>(hydrant.geometry));
            }
        });
        sink.begin(schema);
        for (const auto& [name, line, metres] : dry_streets(*roads, hydrants, reach_m, query.selection.box)) {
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

}  // namespace didban
