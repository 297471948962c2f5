#include "fleet/events/event_detector.hpp"

#include "codes/persian.hpp"

namespace didban::fleet {
namespace {

/// Speeding ends at this share of the limit, so that hovering at the limit is one event.
constexpr double slowed_down = 0.9;

Event geofence_event(const Unit& unit, const Geofence& geofence, const Fix& fix, bool entering) {
    const bool is_zone = geofence.layer == registry::AssetLayer::zones;
    const std::string kind =
        is_zone ? (entering ? "zone_entry" : "zone_exit")
                : fmt::format("{}_{}", entering ? "reached" : "left",
                              geofence.layer == registry::AssetLayer::stations ? "base" : "hospital");
    const std::string& name = geofence.name;
    const Bilingual what = !entering ? Bilingual{"از " + name + " خارج شد", "left " + name}
                           : is_zone ? Bilingual{"وارد " + name + " شد", "entered " + name}
                                     : Bilingual{"به " + name + " رسید", "reached " + name};
    Event event = unit_event(unit, fix.time, kind, what, fix.position);
    event.subject = geofence.code;
    return event;
}

}  // namespace

Bilingual code_phrase(const std::string& code) {
    const bool is_ascii = std::ranges::none_of(code, [](char byte) { return (byte & 0x80) != 0; });
    return {isolate_left_to_right(code), is_ascii ? code : isolate_left_to_right(code)};
}

Event unit_event(const Unit& unit, Time time, std::string_view kind, const Bilingual& what,
                 const std::optional<Position>& position) {
    const Bilingual who = code_phrase(unit.code);
    return {
        time,    std::string(kind), unit.code, "", false, {who.fa + " " + what.fa, who.en + " " + what.en},
        position};
}

void EventDetector::moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix,
                          const Arrival& arrival) {
    const bool announce = arrival.is_news() && previous;
    geofences_.at(fix.position, here_);
    leave_geofences(unit, fix, announce);
    for (const Geofence* geofence : here_) {
        enter(unit, *geofence, previous, fix, announce);
    }
    if (arrival.is_news()) {
        check_speed(unit, fix);
    }
}

void EventDetector::leave_geofences(Unit& unit, const Fix& fix, bool announce) {
    for (std::size_t index = unit.conditions.size(); index-- > 0;) {
        const std::string& name = unit.conditions[index];
        if (!name.starts_with("in/") || std::ranges::find(here_, name, &Geofence::condition) != here_.end()) {
            continue;
        }
        const Geofence* geofence = geofences_.find(name);
        const double margin_m = std::max(rules_.exit_margin_m, fix.accuracy_m.value().value_or(0));
        if (geofence != nullptr && !geofence->is_left_by(fix.position, margin_m)) {
            continue;
        }
        unit.set(std::string(name), false, repository_);
        if (geofence != nullptr && announce) {
            repository_.add_event(geofence_event(unit, *geofence, fix, false));
        }
    }
}

void EventDetector::enter(Unit& unit, const Geofence& geofence, const std::optional<Fix>& previous,
                          const Fix& fix, bool announce) {
    if (unit.is(geofence.condition) ||
        (geofence.layer == registry::AssetLayer::stations && geofence.code != unit.station)) {
        return;
    }
    const bool is_hospital = geofence.layer == registry::AssetLayer::hospitals;
    if (is_hospital && fix.speed_kmh.value() > arriving_kmh) {
        return;
    }
    unit.set(geofence.condition, true, repository_);
    // A place that was drawn around a unit has not been entered.
    if (announce && (!geofence.holds(previous->position) || previous->quality == Quality::manual ||
                     (is_hospital && previous->speed_kmh.value() > arriving_kmh))) {
        repository_.add_event(geofence_event(unit, geofence, fix, true));
    }
}

void EventDetector::check_speed(Unit& unit, const Fix& fix) {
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
    if (*speed < limit * slowed_down) {
        unit.set(condition::speeding, false, repository_);
    } else if (*speed > limit && unit.set(condition::speeding, true, repository_)) {
        Event event = unit_event(
            unit, fix.time, "speeding",
            {fmt::format(
                 "با سرعت {:.0f} کیلومتر بر ساعت حرکت می‌کند؛ حد مجاز "
                 "{:.0f} "
                 "است",
                 *speed, limit),
             fmt::format("is doing {:.0f} km/h where the limit is {:.0f}", *speed, limit)},
            fix.position);
        event.subject = strictest != nullptr ? strictest->code : "";
        repository_.add_event(event);
    }
}

std::optional<Position> EventDetector::position_of(const Unit& unit) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    return marker ? std::optional(marker->position) : std::nullopt;
}

bool EventDetector::is_at_hospital(Position point) {
    geofences_.at(point, here_);
    return std::ranges::count(here_, registry::AssetLayer::hospitals, &Geofence::layer) > 0;
}

void EventDetector::heard(Unit& unit, Time now) {
    if (unit.set(condition::silent, false, repository_)) {
        repository_.add_event(
            unit_event(unit, now, "heard_again", {"دوباره شنیده شد", "is heard again"}, position_of(unit)));
    }
}

void EventDetector::went_silent(Unit& unit, Time time) {
    if (unit.set(condition::silent, true, repository_)) {
        repository_.add_event(unit_event(unit, time, "silent",
                                         {"دیگر پیامی نمی‌فرستد", "has gone silent"},
                                         position_of(unit)));
    }
}

}  // namespace didban::fleet
