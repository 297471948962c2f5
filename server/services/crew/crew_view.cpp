#include "services/crew/crew_view.hpp"

#include "dispatch/incidents/wording.hpp"
#include "fleet/status/radio.hpp"
#include "fleet/status/transitions.hpp"
#include "geo/json_coordinates.hpp"
#include "services/dispatch/dispatch_json.hpp"
#include "services/dispatch/json_parts.hpp"
#include "services/personnel/crews.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

using dispatch::Assignment;

/// A crew that was out of coverage for a shift is still told how its mission ended.
constexpr Duration ended_mission_shown = std::chrono::hours(24);

bool is_ems_unit(const layers::UnitView& unit, const Standards& standards) {
    const fleet::UnitRecord record{.code = unit.details->code,
                                   .roles = join(unit.details->capability.roles, ";")};
    return fleet::service_of(record, standards) == fleet::Service::ems;
}

/// Returns the unit's position, unless it is old or there is reason to doubt it.
std::optional<Position> fresh_position(const layers::UnitView& unit, const layers::LayerContext& context) {
    const std::optional<fleet::Fix>& marker = unit.last_position.marker;
    if (!marker || context.now - marker->time > context.rules.stale_after ||
        fleet::is_suspect(unit.last_position.doubt)) {
        return std::nullopt;
    }
    return marker->position;
}

void write_position(JsonWriter& json, const layers::UnitView* unit, const layers::LayerContext& context) {
    json.key("position");
    if (unit == nullptr || !unit->last_position.marker) {
        json.value({});
        return;
    }
    const fleet::Fix& marker = *unit->last_position.marker;
    json.begin_object().members(place_of(marker.position)).member("time", marker.time);
    json.member("stale", !fresh_position(*unit, context)).end_object();
}

void write_other_units(JsonWriter& json, const dispatch::Incident& incident, const Assignment& own,
                       const LiveUnits& units, const layers::LayerContext& context) {
    std::vector<Assignment> others = incident.assignments;
    std::erase_if(others, [&](const Assignment& other) { return other.unit == own.unit || other.ended(); });
    write_each(json, "units", others, [&](const Assignment& other) {
        json.members({{"code", other.code},
                      {"role", text_or_null(other.role)},
                      {"service", other.is_ems(context.standards) ? "ems" : "fire"},
                      {"state", std::string(other.progress().state)}});
        const auto live =
            std::ranges::find(units, other.unit, [](const auto& unit) { return unit->view.id; });
        write_position(json, live == units.end() ? nullptr : &(*live)->view, context);
    });
}

void write_mission(JsonWriter& json, const Assignment& assignment, const LiveUnits& units,
                   const layers::LayerContext& context) {
    const dispatch::Incident incident = context.store.incidents().find(assignment.incident).value();
    const dispatch::CallRecord record = context.store.incidents().call_record(incident.id);
    json.begin_object().members({{"id", assignment.id},
                                 {"incident", incident.id},
                                 {"state", std::string(assignment.progress().state)},
                                 {"dispatched", assignment.dispatched},
                                 {"received", value_or_null(assignment.steps[Assignment::received])},
                                 {"acknowledged", value_or_null(assignment.answered())},
                                 {"priority", std::int64_t{incident.priority}},
                                 {"role", text_or_null(assignment.role)},
                                 {"stage", std::int64_t{assignment.stage}},
                                 {"address", text_or_null(incident.address)}});
    json.members(place_of(assignment.destination));
    write_bilingual(json, "title", dispatch::scenario_title(incident.call.scenario, context.standards));
    write_bilingual(json, "facts", dispatch::describe_facts(incident.call.facts));
    json.key("hospital");
    if (const std::optional<dispatch::Hospital>& hospital = assignment.hospital) {
        json.begin_object().member("code", hospital->code).member("name", hospital->title());
        json.members(place_of(hospital->position)).end_object();
    } else {
        json.value({});
    }
    write_each(json, "callers", record.callers, [&](const dispatch::Caller& caller) {
        json.member("name", text_or_null(caller.name)).member("phone", text_or_null(caller.phone));
    });
    write_each(json, "notes", record.notes,
               [&](const dispatch::Note& note) { json.member("text", note.text).member("time", note.time); });
    write_other_units(json, incident, assignment, units, context);
    json.end_object();
}

std::string how_it_ended(const Assignment& assignment) {
    if (assignment.steps[Assignment::diverted]) {
        return "diverted";
    }
    return assignment.ended() == assignment.steps[Assignment::clear] ? "clear" : "released";
}

struct RouteStart {
    Position position;
    /// phone, tracker, station or scene.
    std::string source;
};

std::optional<RouteStart> route_start(const layers::LayerContext& context, const layers::UnitView& unit,
                                      const std::optional<Position>& phone) {
    if (const std::optional<Position> tracked = fresh_position(unit, context)) {
        return RouteStart{*tracked, "tracker"};
    }
    // The server has not judged the phone's own position, so a trusted one comes before it.
    if (phone) {
        return RouteStart{*phone, "phone"};
    }
    const std::optional<registry::Asset> station =
        context.store.assets().find(registry::AssetLayer::stations, unit.details->capability.station);
    if (const std::optional<Position> site =
            station ? registry::anchor_of(station->geometry) : std::nullopt) {
        return RouteStart{*site, "station"};
    }
    return std::nullopt;
}

void write_route(JsonWriter& json, std::string_view name, const std::optional<RouteStart>& start,
                 const std::optional<Position>& end, const dispatch::Capability& vehicle,
                 const dispatch::AdviceContext& context) {
    json.key(name);
    if (!start || !end) {
        json.value({});
        return;
    }
    const routing::Traveller traveller{
        .position = start->position, .mobility = vehicle.mobility, .size = vehicle.size};
    const routing::Journey journey =
        routing::journey_to(*end, traveller, context.roads.get(), context.rules.dispatch);
    json.begin_object().member("from", start->source).members(journey_properties(journey));
    json.member("blocked_m", std::round(journey.blocked_m)).key("coordinates");
    write_coordinates(json, journey.line);
    json.end_object();
}

void write_hydrants(JsonWriter& json, const std::vector<dispatch::Nearby>& hydrants,
                    const Standards& standards) {
    write_each(json, "hydrants", hydrants, [&](const dispatch::Nearby& hydrant) {
        json.members(hydrant_properties(hydrant, standards));
        json.member("address", lookup(hydrant.asset.fields, "address"));
        json.members(place_of(std::get<Position>(hydrant.asset.geometry)));
        write_warnings(json, hydrant_warnings(hydrant, standards));
    });
}

void write_hospitals(JsonWriter& json, const std::vector<dispatch::Nearby>& hospitals) {
    write_each(json, "hospitals", hospitals, [&](const dispatch::Nearby& hospital) {
        const registry::Asset& asset = hospital.asset;
        json.members({{"code", asset.code},
                      {"name", lookup(asset.fields, "name")},
                      {"phone", lookup(asset.fields, "phone")},
                      {"full", hospital.full_until.has_value()}});
        json.members(journey_properties(hospital.journey))
            .members(place_of(std::get<Position>(asset.geometry)));
    });
}

/// Returns the hospital that the dispatcher chose, or else the nearest one that is not full.
std::optional<Position> hospital_to_drive_to(const Assignment& assignment,
                                             const std::vector<dispatch::Nearby>& hospitals) {
    if (assignment.hospital) {
        return assignment.hospital->position;
    }
    if (hospitals.empty() || hospitals.front().full_until) {
        return std::nullopt;
    }
    return std::get<Position>(hospitals.front().asset.geometry);
}

}  // namespace

std::string crew_state_json(const layers::LayerContext& context, const layers::UnitView& unit,
                            const LiveUnits& units) {
    const std::string& code = unit.details->code;
    // The status is read again, so that it belongs to the same moment as the mission.
    const store::CurrentStatus status = context.store.history().current_status(unit.id);
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("unit").begin_object().members(
        {{"code", code},
         {"name", text_or_null(unit.details->capability.name)},
         {"service", is_ems_unit(unit, context.standards) ? "ems" : "fire"},
         {"status", status.status},
         {"status_inferred", status.is_inferred}});
    write_position(json, &unit, context);
    json.end_object();
    write_crew(json, "crew", describe_crew(status.crew, code, context.store, units), false);

    std::vector<Assignment> assignments =
        context.store.incidents().assignments_of(unit.id, context.now - ended_mission_shown);
    json.key("mission");
    if (!assignments.empty() && !assignments.back().ended()) {
        write_mission(json, assignments.back(), units, context);
        assignments.pop_back();
    } else {
        json.value({});
    }
    write_each(json, "ended", assignments, [&](const Assignment& assignment) {
        json.member("id", assignment.id).member("how", how_it_ended(assignment));
    });
    json.end_object();
    return text;
}

std::string crew_guidance_json(const layers::LayerContext& context, const layers::UnitView& unit,
                               const std::optional<Position>& phone) {
    const std::vector<Assignment> open = context.store.incidents().assignments_of(unit.id, latest_time);
    if (open.empty()) {
        throw NotFound("the unit is on no mission");
    }
    const Assignment& assignment = open.back();
    const dispatch::AdviceContext advice = layers::advice_context(context);
    const dispatch::Capability& vehicle = unit.details->capability;
    std::vector<dispatch::Nearby> hydrants;
    std::vector<dispatch::Nearby> hospitals;
    if (is_ems_unit(unit, context.standards)) {
        hospitals = dispatch::nearest_hospitals(advice, advice.roads.get(), assignment.destination,
                                                vehicle.mobility == Mobility::air);
    } else {
        hydrants = dispatch::nearest_hydrants(advice.assets, assignment.destination);
    }
    const std::optional<RouteStart> start = route_start(context, unit, phone);
    // The way on from the scene is sent early, because the crew may have no coverage when it needs it.
    std::optional<RouteStart> onward = RouteStart{assignment.destination, "scene"};
    if (assignment.steps[Assignment::transporting] && start && start->source != "station") {
        onward = start;
    }
    std::string text;
    JsonWriter json(text);
    json.begin_object().member("mission", assignment.id).member("time", context.now);
    write_route(json, "route", start, assignment.destination, vehicle, advice);
    write_route(json, "hospital_route", onward, hospital_to_drive_to(assignment, hospitals), vehicle, advice);
    write_hydrants(json, hydrants, context.standards);
    write_hospitals(json, hospitals);
    json.end_object();
    return text;
}

std::string crew_radio_codes_json(const Standards& standards) {
    std::vector<Code> codes;
    for (const auto& [text, rows] : standards.table("radio-codes").rows) {
        if (std::optional<Code> code = fleet::find_radio_code(text, standards)) {
            codes.push_back(std::move(*code));
        }
    }
    std::ranges::sort(codes, {}, [](const Code& code) {
        return std::tuple(code.text.find('-') == std::string::npos, code.text.size(), code.text);
    });
    std::string text;
    JsonWriter json(text);
    write_each(json.begin_object(), "radio_codes", codes, [&](const Code& code) {
        write_bilingual(json.member("code", code.text), "meaning", code.meaning);
        json.members({{"signal", text_or_null(fleet::signal_of(code.text, "", standards))},
                      {"alert", fleet::is_alert_code(code)},
                      {"has_blank", fleet::has_blank(code)}});
    });
    json.end_object();
    return text;
}

}  // namespace didban::services
