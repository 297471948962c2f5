#include "dispatch/responder.hpp"

#include "fleet/unit_directory.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

/// Below this speed, the heading that a receiver reports is noise.
constexpr double moving_kmh = 10;

std::vector<std::string> roles_in(const Code& code) {
    const std::string type =
        to_text(lookup(code.parts, code.kind == CodeKind::fire_vehicle ? "class" : "unit_type"));
    if (type == "ambulance_physician") {
        return {"ambulance", "physician"};
    }
    if (type == "218") {
        return {"fire"};
    }
    if (type == "219") {
        return {"rescue"};
    }
    if (type == "special_ambulance") {
        return {"ambulance"};
    }
    if (is_medical(type)) {
        return {type};
    }
    return {};
}

std::optional<double> number_in(const registry::Asset& asset, std::string_view field) {
    const auto* number = std::get_if<double>(&lookup(asset.fields, field));
    return number != nullptr ? std::optional(*number) : std::nullopt;
}

}  // namespace

bool Capability::fits(const Need& need) const {
    return (has(need.role) || (need.role == "fire_team" && has("fire"))) &&
           (!need.reach_over_m || reach_m > need.reach_over_m) && (!need.with_tank || water_l != 0);
}

Capability capability_of(const fleet::UnitRecord& unit, const registry::Asset& asset,
                         const Standards& standards) {
    const std::optional<Code> code = registry::identify(unit.code, standards).code;
    Capability capability{.code = unit.code,
                          .name = to_text(lookup(asset.fields, "name")),
                          .station = fleet::home_station(unit, code),
                          .reach_m = number_in(asset, "reach_m"),
                          .water_l = number_in(asset, "water_l"),
                          .mobility = fleet::mobility_of(unit, code)};
    if (!unit.roles.empty()) {
        const std::vector<std::string_view> roles = split(unit.roles, ';');
        capability.roles.assign(roles.begin(), roles.end());
    } else if (code) {
        capability.roles = roles_in(*code);
        capability.roles_are_guessed = code->kind == CodeKind::fire_vehicle;
    }
    return capability;
}

Responder responder_of(const Capability& capability, const fleet::LastPosition& last_position,
                       std::string_view status, const fleet::Rules& rules, Time now) {
    const bool is_at_base = status == "at_base";
    Responder responder{.capability = &capability,
                        .is_free = is_at_base || status == "available",
                        .turnout_s = is_at_base ? to_seconds(rules.dispatch.turnout) : 0};
    if (const std::optional<fleet::Fix>& marker = last_position.marker) {
        responder.position = marker->position;
        responder.age = now - marker->time;
        const bool is_believed =
            marker->quality == fleet::Quality::manual || !fleet::is_suspect(last_position.doubt);
        responder.position_source =
            is_believed && responder.age <= rules.stale_after ? Responder::trusted : Responder::untrusted;
        if (responder.position_source == Responder::trusted && marker->speed_kmh.value() > moving_kmh) {
            responder.heading = marker->heading.value();
        }
    }
    return responder;
}

}  // namespace didban::dispatch
