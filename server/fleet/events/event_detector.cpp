#include "fleet/events/event_detector.hpp"

#include "codes/persian.hpp"

namespace didban::fleet {
namespace {

constexpr Duration late_after = std::chrono::minutes(2);

bool is_same_kind(const Event& one, const Event& other) {
    return one.kind == other.kind && one.subject == other.subject;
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

void EventDetector::add(Event event, const Arrival& arrival) {
    if (arrival.is_news()) {
        event.late = arrival.received - event.time > late_after;
        repository_.add_event(event);
    }
}

void EventDetector::moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix,
                          const Arrival& arrival) {
    const MovementChanges& changes = movement_.apply(unit, previous, fix);
    for (const auto& [name, holds] : changes.conditions) {
        unit.set(name, holds, repository_);
    }
    for (const Event& event : changes.events) {
        add(event, arrival);
    }
}

std::vector<Event> EventDetector::replay(Unit& copy, TrackRevision& revision) {
    // The change may decide when the unit leaves a geofence that it is in by then, so the period is extended
    // to that.
    std::vector<std::string> open;
    const Time last_change = revision.changed.to;
    std::vector<Event> found;
    std::optional<Fix> previous;
    for (const Fix& fix : revision.track) {
        const bool is_after_change = fix.time > last_change;
        if (is_after_change && open.empty()) {
            break;
        }
        revision.changed.to = std::max(revision.changed.to, fix.time);
        if (is_trusted(fix.quality)) {
            const MovementChanges& changes = movement_.apply(copy, previous, fix);
            for (const auto& [name, holds] : changes.conditions) {
                std::erase(copy.conditions, name);
                std::erase(open, name);
                if (holds) {
                    copy.conditions.push_back(name);
                }
                if (holds && !is_after_change) {
                    open.push_back(name);
                }
            }
            if (fix.time >= revision.changed.from) {
                found.insert(found.end(), changes.events.begin(), changes.events.end());
            }
        }
        previous = fix;
    }
    return found;
}

void EventDetector::reconcile(std::vector<Event> found, std::vector<Event> stored, const Arrival& arrival) {
    std::erase_if(stored, [](const Event& event) { return !MovementRules::gives(event.kind); });
    const auto match = [&](const auto& fits) {
        std::erase_if(found, [&](const Event& event) {
            const auto known = std::ranges::find_if(
                stored, [&](const Event& other) { return is_same_kind(event, other) && fits(event, other); });
            if (known == stored.end()) {
                return false;
            }
            if (known->time != event.time || known->withdrawn) {
                known->time = event.time;
                known->position = event.position;
                known->withdrawn = false;
                known->late |= arrival.received - event.time > late_after;
                repository_.update_event(*known);
            }
            stored.erase(known);
            return true;
        });
    };
    match([](const Event& event, const Event& known) { return event.time == known.time; });
    match([](const Event& /*event*/, const Event& known) { return !known.withdrawn; });

    for (Event& event : stored) {
        if (!std::exchange(event.withdrawn, true)) {
            repository_.update_event(event);
        }
    }
    for (const Event& event : found) {
        add(event, arrival);
    }
}

void EventDetector::revise(Unit& unit, TrackRevision revision, const Arrival& arrival) {
    // Starting from the present conditions keeps a unit that stands on an edge on the side where it was.
    Unit copy = unit;
    std::vector<Event> found = replay(copy, revision);
    reconcile(std::move(found), repository_.events(unit.code, revision.changed), arrival);
    if (revision.reaches_present &&
        (revision.track.empty() || revision.track.back().time <= revision.changed.to)) {
        for (const std::string& name : std::vector(unit.conditions)) {
            unit.set(name, copy.is(name), repository_);
        }
        for (const std::string& name : copy.conditions) {
            unit.set(name, true, repository_);
        }
    }
}

std::optional<Position> EventDetector::position_of(const Unit& unit) {
    const std::optional<Fix>& marker = repository_.last_position(unit.id).marker;
    return marker ? std::optional(marker->position) : std::nullopt;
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
