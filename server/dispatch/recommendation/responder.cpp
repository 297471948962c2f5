#include "dispatch/recommendation/responder.hpp"

#include "dispatch/recommendation/vehicle_size.hpp"
#include "fleet/unit_directory.hpp"
#include "geo/geodesy.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

/// Below this speed, the heading that a receiver reports is noise.
constexpr double moving_kmh = 10;

/// A vehicle can cross a city in this time, so an older position says little about where it is now.
constexpr Duration long_silence = std::chrono::minutes(30);

/// A tracker may sleep at its station overnight. After this time, it may as well be dead or removed.
constexpr Duration longest_sleep = std::chrono::hours(24);

/// A position from up to this long before a status is as new as the status.
constexpr Duration same_moment = std::chrono::minutes(1);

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

/// Decides where to count from for a unit that has no trusted position now.
void place_without_fix(Responder& responder, const UnitState& unit, const std::optional<Position>& station,
                       const fleet::Rules& rules, Time now) {
    const std::optional<fleet::Fix>& marker = unit.last_position->marker;
    const bool is_long_silent = !marker || responder.age > std::max(long_silence, rules.silent_after);
    const bool was_last_at_station =
        station && marker &&
        rough_distance_m(marker->position, *station) <= rules.base_radius_m + rules.exit_margin_m;
    // A unit that said `at_base` and was seen elsewhere afterwards may have left without a word.
    bool may_have_left = false;
    if (marker && !was_last_at_station && unit.status_since) {
        may_have_left = marker->time > *unit.status_since ||
                        (is_long_silent && marker->time + same_moment >= *unit.status_since);
    }
    const bool is_at_station = station && unit.status == "at_base" && !may_have_left;
    if (is_at_station || (station && !marker && unit.status == fleet::unknown_status)) {
        responder.position_source = Responder::from_station;
        responder.position = *station;
        responder.turnout_s = to_seconds(rules.dispatch.turnout);
    }
    const bool has_stated_status = !unit.is_status_inferred && unit.status != fleet::unknown_status;
    const bool may_be_dead =
        marker && !has_stated_status &&
        now - std::max(marker->time, unit.last_position->heard.value_or(marker->time)) > longest_sleep;
    responder.is_out_of_touch = is_long_silent && (may_be_dead || (!is_at_station && !was_last_at_station));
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
                          .mobility = fleet::mobility_of(unit, code),
                          .is_registered = unit.registered};
    if (!unit.roles.empty()) {
        const std::vector<std::string_view> roles = split(unit.roles, ';');
        capability.roles.assign(roles.begin(), roles.end());
    } else if (code) {
        capability.roles = roles_in(*code);
        capability.roles_are_guessed = code->kind == CodeKind::fire_vehicle;
    }
    capability.size = vehicle_size(asset.fields, capability.roles);
    return capability;
}

Responder responder_of(const UnitState& unit, const std::function<std::optional<Position>()>& find_station,
                       const fleet::Rules& rules, Time now) {
    const fleet::LastPosition& last_position = *unit.last_position;
    const bool is_at_base = unit.status == "at_base";
    // A code that was only heard may be a mistake or another centre's vehicle, so it must say that it is
    // free.
    const bool may_be_free = unit.status == fleet::unknown_status && unit.capability->is_registered;
    Responder responder{.capability = unit.capability,
                        .is_free = is_at_base || unit.status == "available" || may_be_free,
                        .turnout_s = is_at_base ? to_seconds(rules.dispatch.turnout) : 0,
                        .status = std::string(unit.status),
                        .is_status_inferred = unit.is_status_inferred};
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
    if (responder.position_source != Responder::trusted) {
        place_without_fix(responder, unit, find_station(), rules, now);
    }
    return responder;
}

}  // namespace didban::dispatch
