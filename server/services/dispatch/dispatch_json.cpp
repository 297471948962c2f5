#include "services/dispatch/dispatch_json.hpp"

#include "dispatch/phrases.hpp"
#include "geo/json_coordinates.hpp"
#include "registry/hydrant_tags.hpp"
#include "services/dispatch/incident_json.hpp"
#include "services/dispatch/json_parts.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::services {
namespace {

void write_offer(JsonWriter& json, const dispatch::Offer& offer) {
    json.member("code", offer.code)
        .member("name", text_or_null(offer.name))
        .members(journey_properties(offer.journey));
    json.member("status", offer.status)
        .member("status_inferred", offer.is_status_inferred)
        .member("age_s", value_or_null(offer.age_s));
    write_bilingual(json, "warnings", offer.warnings);
    json.key("route");
    if (offer.journey) {
        json.begin_object().member("type", "LineString").key("coordinates");
        write_coordinates(json, offer.journey->line);
        json.end_object();
    } else {
        json.value({});
    }
}

Value carriageway_of(dispatch::Approach approach) {
    switch (approach) {
        case dispatch::Approach::same_carriageway: return "same";
        case dispatch::Approach::opposite_carriageway: return "opposite";
        default: return {};
    }
}

void write_pick(JsonWriter& json, const dispatch::Pick& pick) {
    json.member("role", pick.need.role)
        .member("stage", std::int64_t{pick.stage})
        .member("sent", pick.is_sent);
    json.member("carriageway", carriageway_of(pick.need.approach));
    write_bilingual(json, "title", pick.title);
    write_bilingual(json, "reason", pick.reason);
    write_offer(json, pick);
    write_each(json, "runners_up", pick.runners_up,
               [&](const dispatch::Offer& offer) { write_offer(json, offer); });
}

void write_scenario(JsonWriter& json, const dispatch::Scenario& scenario) {
    json.member("scenario", scenario.name).member("priority", std::int64_t{scenario.priority});
    json.member("source", scenario.is_ours ? "ours" : "protocol");
    write_bilingual(json, "group", scenario.group);
    write_bilingual(json, "situation", scenario.situation);
    write_bilingual(json, "notify", scenario.notify);
}

}  // namespace

void write_warnings(JsonWriter& json, const std::vector<Bilingual>& warnings) {
    write_bilingual(json, "warnings", warnings);
}

Properties journey_properties(const std::optional<routing::Journey>& journey) {
    return {{"eta_s", journey ? Value(std::round(journey->seconds)) : Value()},
            {"eta_p90_s", journey ? Value(std::round(journey->p90_seconds)) : Value()},
            {"distance_m", journey ? Value(std::round(journey->metres)) : Value()},
            {"basis", journey && journey->by_road ? "road" : "straight_line"}};
}

Properties hydrant_properties(const dispatch::Nearby& hydrant, const Standards& standards) {
    const registry::Asset& asset = hydrant.asset;
    const std::optional<Code> code = try_parse_code(asset.code, standards);
    Properties properties{{"code", asset.code},
                          {"name", lookup(asset.fields, "name")},
                          {"distance_m", std::round(hydrant.journey.metres)}};
    for (const char* part : {"mounting", "outlets_2_5_inch", "outlets_4_inch", "special_wrench"}) {
        properties.emplace_back(part, code ? lookup(code->parts, part) : Value());
    }
    for (const char* field : {"state", "flow_lpm", "pressure_bar"}) {
        properties.emplace_back(field, lookup(asset.fields, field));
    }
    return properties;
}

std::vector<Bilingual> hydrant_warnings(const dispatch::Nearby& hydrant, const Standards& standards) {
    const Properties properties = hydrant_properties(hydrant, standards);
    std::vector<Bilingual> warnings = registry::hydrant_conflicts(hydrant.asset, standards);
    if (lookup(properties, "special_wrench") == Value(true)) {
        warnings.push_back(dispatch::phrase("special_wrench"));
    }
    if (is_null(lookup(properties, "state"))) {
        warnings.push_back(dispatch::phrase("state_unknown"));
    }
    return warnings;
}

std::string to_json(const dispatch::Advice& advice, const Standards& standards) {
    std::string text;
    JsonWriter json(text);
    write_scenario(json.begin_object(), advice.scenario);
    json.members(place_of(advice.call.position));
    write_each(json, "picks", advice.picks, [&](const dispatch::Pick& pick) { write_pick(json, pick); });
    write_each(json, "shortfalls", advice.shortfalls, [&](const dispatch::Shortfall& shortfall) {
        json.member("role", shortfall.role).member("count", std::int64_t{shortfall.count});
        write_bilingual(json, "title", shortfall.title);
        write_bilingual(json, "reason", shortfall.reason);
    });
    write_each(json, "hydrants", advice.hydrants, [&](const dispatch::Nearby& hydrant) {
        const Properties properties = hydrant_properties(hydrant, standards);
        write_bilingual(
            json.members(properties).members(place_of(std::get<Position>(hydrant.asset.geometry))),
            "warnings", hydrant_warnings(hydrant, standards));
    });
    write_each(json, "hospitals", advice.hospitals, [&](const dispatch::Nearby& hospital) {
        const registry::Asset& asset = hospital.asset;
        dispatch::Offer offer{asset.code, to_text(lookup(asset.fields, "name")), hospital.journey};
        if (hospital.full_until) {
            offer.warnings.push_back(dispatch::phrase("is_full"));
        }
        write_offer(json, offer);
        json.member("full_until", value_or_null(hospital.full_until));
        json.member("phone", lookup(asset.fields, "phone"))
            .member("helipad", lookup(asset.fields, "helipad"));
        json.members(place_of(std::get<Position>(asset.geometry)));
    });
    write_summaries(json, "nearby_incidents", advice.nearby_incidents, advice.call.position, standards);
    write_summaries(json, "earlier_incidents", advice.earlier_incidents, advice.call.position, standards);
    write_bilingual(json, "notes", advice.notes);
    json.end_object();
    return text;
}

std::string scenarios_json(const std::vector<dispatch::Scenario>& scenarios,
                           const std::vector<std::string>& common) {
    std::string text;
    JsonWriter json(text);
    write_each(json.begin_object(), "scenarios", scenarios, [&](const dispatch::Scenario& scenario) {
        write_scenario(json, scenario);
        const auto place = std::ranges::find(common, scenario.name);
        json.member("common", place != common.end())
            .member("common_rank",
                    place != common.end() ? Value(std::int64_t{place - common.begin() + 1}) : Value());
        std::set<std::string> facts;
        bool is_staged = false;
        for (const dispatch::Need& need : scenario.needs) {
            facts.insert(need.if_fact);
            is_staged |= need.is_staged();
        }
        facts.erase("");
        write_each(json, "resources", scenario.needs, [&](const dispatch::Need& need) {
            json.members({{"role", need.role},
                          {"count", std::int64_t{need.count}},
                          {"if_fact", text_or_null(need.if_fact)},
                          {"reach_over_m", value_or_null(need.reach_over_m)},
                          {"with_tank", need.with_tank},
                          {"staged", need.is_staged()}});
        });
        json.member("staged", is_staged)
            .member("medical",
                    !scenario.needs.empty() &&
                        std::ranges::all_of(scenario.needs, dispatch::is_medical, &dispatch::Need::role));
        write_each(json, "facts", facts, [&](const std::string& fact) {
            write_bilingual(json.member("fact", fact), "title", dispatch::phrase(fact));
        });
    });
    json.end_object();
    return text;
}

std::string to_json(const std::vector<dispatch::Readiness>& units) {
    std::string text;
    JsonWriter json(text);
    write_each(json.begin_object(), "units", units, [&](const dispatch::Readiness& unit) {
        json.members({{"typed", unit.typed},
                      {"code", text_or_null(unit.code)},
                      {"name", text_or_null(unit.name)},
                      {"status", text_or_null(unit.status)},
                      {"incident", unit.incident != 0 ? Value(unit.incident) : Value()},
                      {"ready", unit.warnings.empty()}});
        std::vector<Bilingual> warnings;
        json.key("reasons").begin_array();
        for (const dispatch::Readiness::Warning& warning : unit.warnings) {
            json.text(warning.reason);
            warnings.push_back(warning.text);
        }
        write_warnings(json.end_array(), warnings);
    });
    json.end_object();
    return text;
}

}  // namespace didban::services
