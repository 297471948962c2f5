#include "fleet/events/movement_rules.hpp"

#include "fleet/events/event_detector.hpp"
#include "fleet/position/judging/hop.hpp"

namespace didban::fleet {
namespace {

/// Speeding ends at this share of the limit, so that driving at about the limit gives one event.
constexpr double slowed_down = 0.9;

Event geofence_event(const Unit& unit, const Geofence& geofence, const Fix& fix, bool entering) {
    const std::string& name = geofence.name;
    const bool is_zone = geofence.layer == registry::AssetLayer::zones;
    Bilingual what{"از " + name + " خارج شد", "left " + name};
    if (entering) {
        what = is_zone ? Bilingual{"وارد " + name + " شد", "entered " + name}
                       : Bilingual{"به " + name + " رسید", "reached " + name};
    }
    std::string kind = entering ? "zone_entry" : "zone_exit";
    if (!is_zone) {
        kind = fmt::format("{}_{}", entering ? "reached" : "left",
                           geofence.layer == registry::AssetLayer::stations ? "base" : "hospital");
    }
    Event event = unit_event(unit, fix.time, kind, what, fix.position);
    event.subject = geofence.code;
    return event;
}

}  // namespace

bool MovementRules::gives(std::string_view kind) {
    constexpr std::array kinds{"zone_entry",       "zone_exit",     "reached_base", "left_base",
                               "reached_hospital", "left_hospital", "speeding"};
    return std::ranges::find(kinds, kind) != kinds.end();
}

const MovementChanges& MovementRules::apply(const Unit& unit, const std::optional<Fix>& previous,
                                            const Fix& fix) {
    changes_.conditions.clear();
    changes_.events.clear();
    geofences_.at(fix.position, here_);
    leave_geofences(unit, fix, previous.has_value());
    for (const Geofence* geofence : here_) {
        enter(unit, *geofence, previous, fix);
    }
    check_speed(unit, fix);
    return changes_;
}

void MovementRules::leave_geofences(const Unit& unit, const Fix& fix, bool has_previous) {
    for (const std::string& name : unit.conditions) {
        if (!name.starts_with(condition::inside) ||
            std::ranges::find(here_, name, &Geofence::condition) != here_.end()) {
            continue;
        }
        const Geofence* geofence = geofences_.find(name);
        const double margin_m = std::max(rules_.exit_margin_m, fix.accuracy_m.value().value_or(0));
        if (geofence != nullptr && !geofence->is_left_by(fix.position, margin_m)) {
            continue;
        }
        changes_.conditions.emplace_back(name, false);
        if (geofence != nullptr && has_previous) {
            changes_.events.push_back(geofence_event(unit, *geofence, fix, false));
        }
    }
    // The order of the conditions depends on whether they were read from the store, and the order of events
    // must not.
    std::ranges::sort(changes_.events, {}, &Event::subject);
}

void MovementRules::enter(const Unit& unit, const Geofence& geofence, const std::optional<Fix>& previous,
                          const Fix& fix) {
    const bool is_foreign_station =
        geofence.layer == registry::AssetLayer::stations && geofence.code != unit.station;
    const bool is_hospital = geofence.layer == registry::AssetLayer::hospitals;
    if (unit.is(geofence.condition) || is_foreign_station ||
        (is_hospital && with_real_speed(previous, fix).speed_kmh.value() > arriving_kmh)) {
        return;
    }
    changes_.conditions.emplace_back(geofence.condition, true);
    // A zone that was drawn around a unit has not been entered. A hospital is reached by slowing down inside
    // it.
    if (previous &&
        (is_hospital || !geofence.holds(previous->position) || previous->quality == Quality::manual)) {
        changes_.events.push_back(geofence_event(unit, geofence, fix, true));
    }
}

void MovementRules::check_speed(const Unit& unit, const Fix& fix) {
    const std::optional<double> speed = fix.speed_kmh.value();
    if (!speed || unit.mobility == Mobility::air) {
        return;
    }
    const Geofence* strictest = nullptr;
    for (const Geofence* geofence : here_) {
        if (geofence->speed_limit_kmh &&
            (strictest == nullptr || geofence->speed_limit_kmh < strictest->speed_limit_kmh)) {
            strictest = geofence;
        }
    }
    const double limit = strictest != nullptr ? *strictest->speed_limit_kmh : rules_.speed_limit_kmh;
    const bool was_speeding = unit.is(condition::speeding);
    if (was_speeding && *speed < limit * slowed_down) {
        changes_.conditions.emplace_back(condition::speeding, false);
    } else if (!was_speeding && *speed > limit) {
        changes_.conditions.emplace_back(condition::speeding, true);
        const Bilingual what{
            fmt::format(
                "با سرعت {:.0f} کیلومتر بر ساعت حرکت می‌کند؛ حد مجاز "
                "{:.0f} "
                "است",
                *speed, limit),
            fmt::format("is doing {:.0f} km/h where the limit is {:.0f}", *speed, limit)};
        Event& event =
            changes_.events.emplace_back(unit_event(unit, fix.time, "speeding", what, fix.position));
        event.subject = strictest != nullptr ? strictest->code : "";
    }
}

bool MovementRules::is_at_hospital(Position point) {
    geofences_.at(point, here_);
    return std::ranges::count(here_, registry::AssetLayer::hospitals, &Geofence::layer) > 0;
}

std::optional<Position> MovementRules::station_of(const Unit& unit) const {
    const Geofence* station = geofences_.find(fmt::format("{}stations/{}", condition::inside, unit.station));
    const Position* centre = station != nullptr ? std::get_if<Position>(&station->geometry) : nullptr;
    return centre != nullptr ? std::optional(*centre) : std::nullopt;
}

}  // namespace didban::fleet
