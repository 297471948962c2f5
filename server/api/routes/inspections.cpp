#include <algorithm>

#include "api/routes.hpp"
#include "decode/json/request.hpp"
#include "layers/encoding/geojson.hpp"
#include "services/exports/layer_export.hpp"
#include "services/registry/inspection_service.hpp"
#include "util/json_writer.hpp"

namespace didban::api {
namespace {

constexpr std::uint64_t usual_inspections = 100;
constexpr std::uint64_t most_inspections = 10'000;

/// Returns what an inspector needs to know of a hydrant. The operator's own columns are left out.
Properties hydrant_summary(const registry::Asset& hydrant) {
    const Position place = std::get<Position>(hydrant.geometry);
    Properties summary{{"code", hydrant.code}, {"lat", place.lat.degrees()}, {"lon", place.lon.degrees()}};
    for (const Field& field : registry::asset_schema(hydrant.layer).fields) {
        summary.emplace_back(field.name, lookup(hydrant.fields, field.name));
    }
    return summary;
}

/// Reads the filters, and opens the reply's object with the warnings about them.
layers::LayerQuery begin_hydrant_reply(const http::Request& request, const Services& services,
                                       JsonWriter& json) {
    layers::LayerQuery query = layers::parse_layer_query(request.query, services.workspace.standards);
    if (query.limit == 0U) {
        refuse("limit: must be at least 1");
    }
    json.begin_object();
    layers::write_warnings(
        json, services::resolve_partial_codes(services.workspace, layers::find_layer("hydrants"), query));
    return query;
}

double interval_days(const Services& services) {
    return to_seconds(services.workspace.settings.inspection_interval) / to_seconds(std::chrono::days(1));
}

http::Response record_inspection(const http::Request& request, const Services& services) {
    const registry::RecordedInspection recorded =
        services::InspectionService(services.workspace)
            .record(decode::parse_json_request(request.body).values, request.actor);
    http::Response response{.status = recorded.is_new ? 201 : 200};
    JsonWriter json(response.body);
    json.begin_object().members(recorded.inspection.properties());
    json.key("hydrant").object(hydrant_summary(recorded.hydrant)).end_object();
    return response;
}

http::Response list_inspections(const http::Request& request, const Services& services) {
    http::Response response;
    JsonWriter json(response.body);
    const layers::LayerQuery query = begin_hydrant_reply(request, services, json);
    const std::uint64_t most = std::min(query.limit.value_or(usual_inspections), most_inspections);
    // One more is read, to learn whether the list is complete.
    std::vector<registry::Inspection> found =
        services::InspectionService(services.workspace).list(query.selection, most + 1);
    json.member("more", found.size() > most).key("inspections").begin_array();
    found.resize(std::min(found.size(), most));
    for (const registry::Inspection& inspection : found) {
        json.object(inspection.properties());
    }
    json.end_array().end_object();
    return response;
}

/// The reply holds no time, so that its ETag stays the same until a hydrant changes.
http::Response list_hydrants_to_inspect(const http::Request& request, const Services& services) {
    http::Response response;
    JsonWriter json(response.body);
    const layers::LayerQuery query = begin_hydrant_reply(request, services, json);
    json.member("interval_days", interval_days(services)).key("hydrants").begin_array();
    std::uint64_t count = 0;
    services::InspectionService(services.workspace)
        .for_each_hydrant(query.selection, [&](const registry::Asset& hydrant) {
            if (++count <= query.limit.value_or(UINT64_MAX)) {
                json.object(hydrant_summary(hydrant));
            }
        });
    json.end_array().end_object();
    return response;
}

http::Response list_overdue(const http::Request& request, const Services& services) {
    http::Response response;
    JsonWriter json(response.body);
    const layers::LayerQuery query = begin_hydrant_reply(request, services, json);
    std::vector<registry::Asset> overdue =
        services::InspectionService(services.workspace).overdue(query.selection);
    json.member("interval_days", interval_days(services)).member("count", std::ssize(overdue));
    overdue.resize(std::min(overdue.size(), query.limit.value_or(UINT64_MAX)));
    json.key("hydrants").begin_array();
    for (const registry::Asset& hydrant : overdue) {
        json.object(hydrant_summary(hydrant));
    }
    json.end_array().end_object();
    return response;
}

}  // namespace

std::vector<Route> inspection_routes() {
    using access::Role;
    return {{"POST", "/api/v1/inspections", record_inspection, Role::inspector},
            also_for({Role::inspector}, {"GET", "/api/v1/inspections", list_inspections}),
            also_for({Role::inspector}, {"GET", "/api/v1/inspections/hydrants", list_hydrants_to_inspect}),
            also_for({Role::inspector}, {"GET", "/api/v1/inspections/overdue", list_overdue})};
}

}  // namespace didban::api
