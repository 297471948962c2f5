#include "fleet/watch.hpp"

#include "codes/persian.hpp"

namespace didban {
namespace {

/// Speeding ends at this share of the limit, so that hovering at the limit is one event.
constexpr double slowed_down = 0.9;

Event place_event(const Unit& unit, const Place& place, const Fix& fix, bool entering) {
    const bool is_zone = place.layer == AssetLayer::zones;
    const std::string kind = is_zone ? (entering ? "zone_entry" : "zone_exit")
                                     : fmt::format("{}_{}", entering ? "reached" : "left",
                                                   place.layer == AssetLayer::stations ? "base" : "hospital");
    const std::string& name = place.name;
    const Bilingual what = !entering ? Bilingual{"از " + name + " خارج شد", "left " + name}
                           : is_zone ? Bilingual{"وارد " + name + " شد", "entered " + name}
                                     : Bilingual{"به " + name + " رسید", "reached " + name};
    Event event = unit_event(unit, fix.time, kind, what, fix.position);
    event.subject = place.code;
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

void Watch::moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix, const Arrival& arrival) {
    const bool announce = arrival.is_news() && previous;
    places_.at(fix.position, here_);
    leave_places(unit, fix, announce);
    for (const Place* place : here_) {
        enter(unit, *place, previous, fix, announce);
    }
    if (arrival.is_news()) {
        check_speed(unit, fix);
    }
}

void Watch::leave_places(Unit& unit, const Fix& fix, bool announce) {
    for (std::size_t index = unit.conditions.size(); index-- > 0;) {
        const std::string& name = unit.conditions[index];
        if (!name.starts_with("in/") || std::ranges::find(here_, name, &Place::condition) != here_.end()) {
            continue;
        }
        const Place* place = places_.find(name);
        const double margin_m = std::max(rules_.exit_margin_m, fix.accuracy_m.value().value_or(0));
        if (place != nullptr && !place->is_left_by(fix.position, margin_m)) {
            continue;
        }
        unit.set(std::string(name), false, ledger_);
        if (place != nullptr && announce) {
            ledger_.add_event(place_event(unit, *place, fix, false));
        }
    }
}

void Watch::enter(Unit& unit, const Place& place, const std::optional<Fix>& previous, const Fix& fix,
                  bool announce) {
    if (unit.is(place.condition) || (place.layer == AssetLayer::stations && place.code != unit.station)) {
        return;
    }
    const bool is_hospital = place.layer == AssetLayer::hospitals;
    if (is_hospital && fix.speed_kmh.value() > arriving_kmh) {
        return;
    }
    unit.set(place.condition, true, ledger_);
    // A place that was drawn around a unit has not been entered.
    if (announce && (!place.holds(previous->position) || previous->quality == Quality::manual ||
                     (is_hospital && previous->speed_kmh.value() > arriving_kmh))) {
        ledger_.add_event(place_event(unit, place, fix, true));
    }
}

void Watch::check_speed(Unit& unit, const Fix& fix) {
    const std::optional<double> speed = fix.speed_kmh.value();
    if (!speed || unit.mobility == Mobility::air) {
        return;
    }
    const Place* strictest = nullptr;
    for (const Place* place : here_) {
        if (place->speed_limit_kmh &&
            (strictest == nullptr || place->speed_limit_kmh < strictest->speed_limit_kmh)) {
            strictest = place;
        }
    }
    const double limit = strictest != nullptr ? *strictest->speed_limit_kmh : rules_.speed_limit_kmh;
    if (*speed < limit * slowed_down) {
        unit.set(condition::speeding, false, ledger_);
    } else if (*speed > limit && unit.set(condition::speeding, true, ledger_)) {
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
        ledger_.add_event(event);
    }
}

std::optional<Position> Watch::position_of(const Unit& unit) {
    const std::optional<Fix>& marker = ledger_.sighting(unit.id).marker;
    return marker ? std::optional(marker->position) : std::nullopt;
}

bool Watch::is_at_hospital(Position point) {
    places_.at(point, here_);
    return std::ranges::count(here_, AssetLayer::hospitals, &Place::layer) > 0;
}

void Watch::heard(Unit& unit, Time now) {
    if (unit.set(condition::silent, false, ledger_)) {
        ledger_.add_event(
            unit_event(unit, now, "heard_again", {"دوباره شنیده شد", "is heard again"}, position_of(unit)));
    }
}

void Watch::went_silent(Unit& unit, Time time) {
    if (unit.set(condition::silent, true, ledger_)) {
        ledger_.add_event(unit_event(unit, time, "silent",
                                     {"دیگر پیامی نمی‌فرستد", "has gone silent"},
                                     position_of(unit)));
    }
}

}  // namespace didban
