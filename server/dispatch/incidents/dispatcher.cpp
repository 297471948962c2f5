#include "dispatch/incidents/dispatcher.hpp"

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "dispatch/phrases.hpp"
#include "fleet/status/transitions.hpp"
#include "util/text.hpp"

namespace didban::dispatch {
namespace {

using namespace std::chrono_literals;

/// A request without a key counts as a retry if the same request came within this time.
constexpr Duration retry_window = 2min;

void expect_open(const Incident& incident) {
    if (incident.closed) {
        throw Conflict(fmt::format("incident {} is closed", incident.id));
    }
}

/// Gives the call's scenario and facts their canonical spelling, and sets the default priority. Throws
/// InputError.
void tidy(Incident& incident, const Standards& standards) {
    const Scenario scenario = find_scenario(incident.call.scenario, standards);
    incident.call.scenario = scenario.name;
    incident.call.facts = parse_facts(incident.call.facts).text();
    parse_needs(incident.call.extra);
    if (incident.priority == 0) {
        incident.priority = scenario.priority;
    }
}

std::string differences(const Incident& before, const Incident& after) {
    const auto fields = [](const Incident& incident) {
        const Call& call = incident.call;
        return std::vector<std::pair<std::string, std::string>>{
            {"scenario", call.scenario},
            {"facts", call.facts},
            {"extra", call.extra},
            {"place", stages_text({call.position})},
            {"stages", stages_text(call.stages)},
            {"priority", std::to_string(incident.priority)},
            {"address", incident.address},
            {"note", incident.note}};
    };
    std::vector<std::string> changes;
    const auto old = fields(before);
    for (std::size_t index = 0; const auto& [name, value] : fields(after)) {
        if (const std::string& was = old[index++].second; was != value) {
            changes.push_back(
                fmt::format("{}: {} → {}", name, was.empty() ? "-" : was, value.empty() ? "-" : value));
        }
    }
    return join(changes, "; ");
}

void expect_room_for_notes(std::size_t notes) {
    if (notes > Dispatcher::most_notes) {
        refuse("an incident takes at most {} notes", Dispatcher::most_notes);
    }
}

bool was_just_noted(const CallRecord& record, const std::string& text, const registry::Stamp& stamp) {
    return std::ranges::any_of(record.notes, [&](const Note& note) {
        return note.text == text && note.actor == stamp.actor && note.time >= stamp.time - retry_window;
    });
}

}  // namespace

std::string outcome_named(std::string_view typed) {
    const std::string key = search_key(typed);
    std::vector<std::string> known;
    for (const Term& outcome : terms_of("outcome")) {
        if (key == search_key(outcome.key) || key == search_key(outcome.name.fa)) {
            return outcome.key;
        }
        known.push_back(outcome.key);
    }
    refuse("there is no outcome '{}'; the outcomes are {}", printable(typed), join(known, ", "));
}

std::pair<std::int64_t, bool> Dispatcher::open(Incident incident, const Order& order, const RequestMark& mark,
                                               const CallDetails& details) {
    if (const auto earlier = incidents_.find_request(mark, stamp_.time - retry_window)) {
        if (earlier->second != mark.hash) {
            throw Conflict(fmt::format("that key opened incident {} with another request", earlier->first));
        }
        return {earlier->first, false};
    }
    tidy(incident, standards_);
    if (incident.called > stamp_.time + 1min || incident.called < stamp_.time - 24h) {
        refuse("the time of the call must be within the last day");
    }
    incident.called = std::min(incident.called, stamp_.time);
    expect_room_for_notes(details.notes.size());
    std::vector<Assignment> assignments = check(incident, order);
    incident.id = incidents_.add(incident, mark, stamp_.time);
    incidents_.add_log_entry(incident.id,
                             {incident.called, stamp_.actor, "call", "", incident.call.scenario});
    save_first_caller(incident, details);
    append_note(incident, incident.note);
    for (const std::string& text : details.notes) {
        append_note(incident, text);
    }
    announce(incident, "incident_opened");
    send(incident, std::move(assignments), order);
    return {incident.id, true};
}

void Dispatcher::change(Incident changed, bool is_escalation, const CallDetails& details) {
    const Incident before = incidents_.find(changed.id).value();
    expect_open(before);
    tidy(changed, standards_);
    const std::string detail = differences(before, changed);
    const bool has_new_caller = save_first_caller(changed, details);
    if (!detail.empty()) {
        incidents_.update(changed);
        record(changed, is_escalation ? "escalated" : "changed", "", detail);
    }
    // The next writer replaces the public note, so each version of it is also kept among the notes.
    if (changed.note != before.note && incidents_.call_record(changed.id).notes.size() < most_notes) {
        append_note(changed, changed.note);
    }
    if (has_new_caller || !detail.empty()) {
        tell_units(changed);
    }
}

bool Dispatcher::add_note(const Incident& incident, const std::string& text, const std::string& request_key) {
    if (text.empty()) {
        refuse("a note needs its text");
    }
    const CallRecord stored = incidents_.call_record(incident.id);
    if (request_key.empty()) {
        if (was_just_noted(stored, text, stamp_)) {
            return false;
        }
    } else if (const auto earlier = std::ranges::find(stored.notes, request_key, &Note::request_key);
               earlier != stored.notes.end()) {
        if (earlier->text != text) {
            throw Conflict("that key added another note; nothing was stored");
        }
        return false;
    }
    expect_room_for_notes(stored.notes.size() + 1);
    append_note(incident, text, request_key);
    tell_units(incident);
    return true;
}

bool Dispatcher::join_call(Incident incident, const CallDetails& details, const std::string& request_key) {
    const CallRecord stored = incidents_.call_record(incident.id);
    const Caller caller{incident.calls + 1,
                        stamp_.time,
                        stamp_.actor,
                        details.caller_name.value_or(""),
                        details.caller_phone.value_or(""),
                        request_key};
    const auto is_same_caller = [&](const Caller& other) {
        return other.call_number > 1 && other.name == caller.name && other.phone == caller.phone;
    };
    if (request_key.empty()) {
        const bool was_just_joined = std::ranges::any_of(stored.callers, [&](const Caller& other) {
            return is_same_caller(other) && other.actor == caller.actor &&
                   other.time >= stamp_.time - retry_window;
        });
        if (was_just_joined && std::ranges::all_of(details.notes, [&](const std::string& text) {
                return was_just_noted(stored, text, stamp_);
            })) {
            return false;
        }
    } else if (const auto earlier = std::ranges::find(stored.callers, request_key, &Caller::request_key);
               earlier != stored.callers.end()) {
        const bool has_its_notes = std::ranges::all_of(details.notes, [&](const std::string& text) {
            return std::ranges::find(stored.notes, text, &Note::text) != stored.notes.end();
        });
        if (!is_same_caller(*earlier) || !has_its_notes) {
            throw Conflict("that key joined another call; nothing was stored");
        }
        return false;
    }
    expect_open(incident);
    expect_room_for_notes(stored.notes.size() + details.notes.size());
    if (caller.call_number > most_calls) {
        refuse("an incident takes at most {} calls", most_calls);
    }
    incident.calls = caller.call_number;
    incidents_.update(incident);
    incidents_.save_caller(incident.id, caller);
    record(incident, "joined", "", "");
    for (const std::string& text : details.notes) {
        append_note(incident, text);
    }
    if (!details.notes.empty()) {
        tell_units(incident);
    }
    return true;
}

bool Dispatcher::save_first_caller(const Incident& incident, const CallDetails& details) {
    if (!details.caller_name && !details.caller_phone) {
        return false;
    }
    const Caller before = incidents_.call_record(incident.id).first_caller();
    const Caller after{1, incident.called, stamp_.actor, details.caller_name.value_or(before.name),
                       details.caller_phone.value_or(before.phone)};
    if (after.name == before.name && after.phone == before.phone) {
        return false;
    }
    incidents_.save_caller(incident.id, after);
    return true;
}

void Dispatcher::append_note(const Incident& incident, const std::string& text,
                             const std::string& request_key) {
    if (!text.empty()) {
        incidents_.add_note(incident.id, {0, stamp_.time, stamp_.actor, text, request_key});
    }
}

void Dispatcher::tell_units(const Incident& incident) {
    for (const Assignment& assignment : incident.assignments) {
        if (!assignment.ended() && !assignment.is_imported()) {
            missions_.amend(incident, assignment.unit, stamp_.time);
        }
    }
}

void Dispatcher::assign(const Incident& incident, const Order& order) {
    expect_open(incident);
    send(incident, check(incident, order), order);
}

std::vector<Assignment> Dispatcher::check(const Incident& incident, const Order& order) {
    if (incident.assignments.size() + order.units.size() > most_units) {
        refuse("an incident takes at most {} units", most_units);
    }
    std::vector<Assignment> assignments;
    for (const Choice& choice : order.units) {
        const fleet::Unit* unit = fleet_.find(choice.code, stamp_.time);
        if (unit == nullptr || unit->retired) {
            refuse("there is no unit {}", printable(choice.code));
        }
        const Assignment* current = missions_.current(unit->id);
        const bool is_here = current != nullptr && current->incident == incident.id;
        if (current != nullptr && !is_here && !order.diverts && choice.divert_from != current->incident) {
            throw Conflict(
                fmt::format("{} is on incident {}; nothing was sent", unit->code, current->incident));
        }
        if (is_here || std::ranges::count(assignments, unit->id, &Assignment::unit) > 0) {
            continue;
        }
        const auto advised = std::ranges::find(order.recommended, unit->code, &Choice::code);
        const bool is_advised = advised != order.recommended.end();
        const int stage = choice.stage.value_or(is_advised ? advised->stage.value_or(0) : 0);
        if (stage < 0 || stage > std::ssize(incident.call.stages)) {
            refuse("the incident has no stage {}", stage);
        }
        std::string role;
        if (!choice.role.empty()) {
            role = role_named(choice.role);
        } else if (is_advised) {
            role = advised->role;
        }
        assignments.push_back({.unit = unit->id,
                               .code = unit->code,
                               .station = unit->station,
                               .role = role,
                               .stage = stage,
                               .was_recommended = is_advised});
    }
    return assignments;
}

void Dispatcher::send(const Incident& incident, std::vector<Assignment> assignments, const Order& order) {
    if (assignments.empty()) {
        return;
    }
    std::vector<std::string> departures;
    for (const Choice& advised : order.recommended) {
        const std::string mark = "-" + advised.code;
        if (std::ranges::count(assignments, advised.code, &Assignment::code) +
                std::ranges::count(departures, mark) ==
            0) {
            departures.push_back(mark);
        }
    }
    for (Assignment& assignment : assignments) {
        if (const Assignment* current = missions_.current(assignment.unit)) {
            divert(*current, incident);
        }
        assignment.incident = incident.id;
        missions_.begin(incident, assignment, fleet_.unit(assignment.unit), stamp_.time);
        record(incident, "dispatched", assignment.code, assignment.role);
        if (!assignment.was_recommended) {
            departures.push_back("+" + assignment.code);
        }
    }
    if (!departures.empty()) {
        record(incident, "departed", "",
               join(departures, " ") + (order.reason.empty() ? "" : ": " + order.reason));
    }
}

void Dispatcher::divert(const Assignment& assignment, const Incident& to) {
    const Incident from = incidents_.find(assignment.incident).value();
    record(from, "diverted", assignment.code, std::to_string(to.id));
    missions_.divert(from, to, assignment.unit, stamp_.time);
}

void Dispatcher::answer(std::int64_t incident, const std::string& code, Answer answer, Time time) {
    const fleet::Unit* unit = fleet_.find(code, stamp_.time);
    if (unit == nullptr || !missions_.answer(unit->id, incident, answer, time)) {
        throw NotFound(fmt::format("{} was not sent to incident {}", printable(code), incident));
    }
}

void Dispatcher::choose_hospital(Incident incident, const std::string& code,
                                 const std::optional<Hospital>& hospital) {
    expect_open(incident);
    const std::string title = hospital ? hospital->title() : "";
    if (!code.empty()) {
        const fleet::Unit* unit = fleet_.find(code, stamp_.time);
        const Assignment* current = unit != nullptr ? missions_.current(unit->id) : nullptr;
        if (current == nullptr || current->incident != incident.id) {
            throw Conflict(fmt::format("{} is not on incident {} now", printable(code), incident.id));
        }
        if (current->hospital != hospital) {
            missions_.set_hospital(incident, unit->id, hospital, stamp_.time);
            record(incident, "hospital", unit->code, title);
        }
        return;
    }
    bool is_changed = std::exchange(incident.hospital, hospital) != hospital;
    for (const Assignment& assignment : incident.assignments) {
        // The record of a patient who has been delivered must keep the hospital that took them.
        const bool has_delivered = assignment.hospital && assignment.steps[Assignment::at_hospital];
        if (!assignment.ended() && !has_delivered && assignment.hospital != hospital &&
            fleet::service_of(fleet_.unit(assignment.unit), standards_) == fleet::Service::ems) {
            missions_.set_hospital(incident, assignment.unit, hospital, stamp_.time);
            is_changed = true;
        }
    }
    if (is_changed) {
        incidents_.update(incident);
        record(incident, "hospital", "", title);
    }
}

void Dispatcher::release(const Incident& incident, const std::string& code) {
    const fleet::Unit* unit = fleet_.find(code, stamp_.time);
    if (unit == nullptr || std::ranges::count(incident.assignments, unit->id, &Assignment::unit) == 0) {
        refuse("{} was not sent to incident {}", printable(code), incident.id);
    }
    if (const Assignment* current = missions_.current(unit->id);
        current != nullptr && current->incident == incident.id) {
        missions_.release(incident, unit->id, "cancelled", stamp_.time);
        record(incident, "released", unit->code, "");
    }
}

void Dispatcher::close(Incident incident, const std::string& reason, const std::string& outcome) {
    if (incident.closed) {
        if (incident.outcome.empty()) {
            set_outcome(std::move(incident), outcome);
        }
        return;
    }
    for (const Assignment& assignment : incident.assignments) {
        if (!assignment.ended()) {
            missions_.release(incident, assignment.unit, "closed", stamp_.time);
            record(incident, "released", assignment.code, "");
        }
    }
    incident.closed = stamp_.time;
    incidents_.update(incident);
    record(incident, "closed", "", reason);
    announce(incident, "incident_closed");
    set_outcome(std::move(incident), outcome);
}

void Dispatcher::set_outcome(Incident incident, const std::string& outcome) {
    if (!incident.closed) {
        throw Conflict(fmt::format("incident {} is open; give its outcome when you close it", incident.id));
    }
    if (std::exchange(incident.outcome, outcome) != outcome) {
        incidents_.update(incident);
        record(incident, "outcome", "", outcome);
    }
}

void Dispatcher::record(const Incident& incident, const std::string& kind, const std::string& code,
                        const std::string& detail) {
    incidents_.add_log_entry(incident.id, {stamp_.time, stamp_.actor, kind, code, detail});
}

void Dispatcher::announce(const Incident& incident, const std::string& kind) {
    const Bilingual number = numeral(static_cast<double>(incident.id));
    const Bilingual message =
        incident.closed ? phrase(kind, {number})
                        : phrase(kind, {number, scenario_title(incident.call.scenario, standards_)});
    repository_.add_event({stamp_.time, kind, "", number.en, false, message, incident.call.position});
}

}  // namespace didban::dispatch
