#include "dispatch/incidents/dispatcher.hpp"

#include "dispatch/phrases.hpp"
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

}  // namespace

std::pair<std::int64_t, bool> Dispatcher::open(Incident incident, const Order& order,
                                               const RequestMark& mark) {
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
    std::vector<Assignment> assignments = check(incident, order);
    incident.id = incidents_.add(incident, mark, stamp_.time);
    incidents_.add_log_entry(incident.id,
                             {incident.called, stamp_.actor, "call", "", incident.call.scenario});
    announce(incident, "incident_opened");
    send(incident, std::move(assignments), order);
    return {incident.id, true};
}

void Dispatcher::change(Incident changed, bool is_escalation) {
    const Incident before = incidents_.find(changed.id).value();
    expect_open(before);
    tidy(changed, standards_);
    const std::string detail = differences(before, changed);
    if (detail.empty()) {
        return;
    }
    incidents_.update(changed);
    record(changed, is_escalation ? "escalated" : "changed", "", detail);
    for (const Assignment& assignment : before.assignments) {
        if (!assignment.ended()) {
            missions_.amend(changed, assignment.unit, stamp_.time);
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
        if (current != nullptr && current->incident != incident.id) {
            throw Conflict(
                fmt::format("{} is on incident {}; nothing was sent", unit->code, current->incident));
        }
        if (current != nullptr || std::ranges::count(assignments, unit->id, &Assignment::unit) > 0) {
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

void Dispatcher::close(Incident incident, const std::string& reason) {
    if (incident.closed) {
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
