#include "dispatch/missions.hpp"

#include "dispatch/phrases.hpp"
#include "geo/geodesy.hpp"
#include "util/json_writer.hpp"

namespace didban::dispatch {
namespace {

using namespace std::chrono_literals;
using enum Assignment::Step;

constexpr Duration longest_backlog = 24h;

bool is_off_duty(std::string_view status) {
    return status == "available" || status == "at_base" || status == "out_of_service";
}

}  // namespace

Missions::Missions(fleet::Fleet& fleet, fleet::FleetRepository& repository, IncidentStore& incidents,
                   const Standards& standards, const fleet::Rules& rules, Time now)
    : fleet_(fleet), repository_(repository), incidents_(incidents), standards_(standards), rules_(rules) {
    for (Assignment& assignment : incidents.assignments_since(now - longest_backlog)) {
        by_unit_[assignment.unit].push_back(std::move(assignment));
    }
}

void Missions::reload(fleet::UnitId unit, Time now) {
    by_unit_[unit] = incidents_.assignments_of(unit, now - longest_backlog);
    if (by_unit_[unit].empty()) {
        by_unit_.erase(unit);
    }
}

const Assignment* Missions::current(fleet::UnitId unit) const {
    const auto found = by_unit_.find(unit);
    return found == by_unit_.end() || found->second.back().ended() ? nullptr : &found->second.back();
}

void Missions::begin(const Incident& incident, Assignment assignment, const fleet::Unit& unit, Time now) {
    assignment.dispatched = fleet_.set_status(unit, "dispatched", now);
    assignment.destination = incident.call.place_of(assignment.stage);
    follow_statuses(assignment);
    incidents_.save(assignment);
    send_mission(incident, assignment, "dispatched", now);
    fleet::Event event = fleet::unit_event(unit, now, "dispatched",
                                           phrase("dispatched", {numeral(static_cast<double>(incident.id))}),
                                           assignment.destination);
    event.subject = std::to_string(incident.id);
    repository_.add_event(event);
    std::vector<Assignment>& own = by_unit_[unit.id];
    std::erase_if(own, [&](const Assignment& old) { return old.ended() < now - longest_backlog; });
    own.push_back(std::move(assignment));
}

void Missions::amend(const Incident& incident, fleet::UnitId unit, Time now) {
    Assignment& assignment = by_unit_.at(unit).back();
    const Position place = incident.call.place_of(assignment.stage);
    // Having been seen at the wrong address is no arrival.
    if (distance_m(std::exchange(assignment.destination, place), place) > rules_.dispatch.arrival_radius_m) {
        assignment.steps[seen_on_scene].reset();
    }
    incidents_.save(assignment);
    send_mission(incident, assignment, "changed", now);
}

void Missions::release(const Incident& incident, fleet::UnitId unit, std::string_view state, Time now) {
    Assignment& assignment = by_unit_.at(unit).back();
    const auto [before, since] = statuses_of(assignment);
    const std::string status = since.empty() ? "dispatched" : since.back().status;
    assignment.steps[released] = now;
    // A crew that has a patient is not free, whatever becomes of the incident.
    if (status != "transporting" && status != "at_hospital") {
        const bool never_left = status == "dispatched" && !assignment.arrived();
        const Time time = fleet_.set_status(fleet_.unit(unit), never_left ? before : "available", now);
        assignment.steps[released] = time;
    }
    incidents_.save(assignment);
    send_mission(incident, assignment, state, now);
}

std::pair<std::string, std::vector<fleet::StatusEntry>> Missions::statuses_of(const Assignment& assignment) {
    std::vector<fleet::StatusEntry> entries = repository_.statuses(assignment.unit, assignment.dispatched);
    const auto first = std::ranges::find_if(entries, [&](const fleet::StatusEntry& entry) {
        return entry.time > assignment.dispatched ||
               (entry.time == assignment.dispatched && entry.said == "dispatched");
    });
    return {first == entries.begin() ? std::string(fleet::unknown_status) : std::prev(first)->status,
            {first, entries.end()}};
}

// Worked out afresh each time, because a late message may change what the ones after it meant.
void Missions::follow_statuses(Assignment& assignment) {
    std::fill_n(assignment.steps.begin(), clear + 1, std::nullopt);
    for (const fleet::StatusEntry& entry : statuses_of(assignment).second) {
        if (assignment.steps[released] && entry.time >= *assignment.steps[released] &&
            entry.time > assignment.dispatched) {
            break;
        }
        assignment.crew = entry.crew;
        const auto* name =
            std::ranges::find(Assignment::step_names, is_off_duty(entry.status) ? "clear" : entry.status);
        if (name != Assignment::step_names.end()) {
            std::optional<Time>& step = assignment.steps[name - Assignment::step_names.begin()];
            step = step.value_or(entry.time);
        }
        if (assignment.steps[clear]) {
            break;
        }
    }
}

void Missions::status_changed(const fleet::Unit& unit, Time now) {
    const auto found = by_unit_.find(unit.id);
    if (found == by_unit_.end()) {
        return;
    }
    for (Assignment& assignment : found->second) {
        const Assignment before = assignment;
        follow_statuses(assignment);
        // Its end may move, but the unit may have gone on to another incident since.
        if (before.ended() && !assignment.ended()) {
            assignment.steps[clear] = before.steps[clear];
        }
        if (assignment == before) {
            continue;
        }
        incidents_.save(assignment);
        if (before.ended() || !assignment.ended()) {
            continue;
        }
        send_mission(incidents_.find(assignment.incident).value(), assignment, "clear", now);
        if (!assignment.arrived() && !assignment.steps[transporting]) {
            fleet::Event event =
                fleet::unit_event(unit, *assignment.ended(), "turned_back",
                                  phrase("turned_back", {numeral(static_cast<double>(assignment.incident))}),
                                  assignment.destination);
            event.subject = std::to_string(assignment.incident);
            event.alert = true;
            repository_.add_event(event);
        }
    }
}

void Missions::fix_trusted(const fleet::Unit& unit, const fleet::Fix& fix) {
    const auto found = by_unit_.find(unit.id);
    if (found == by_unit_.end() || fix.speed_kmh.value() > fleet::arriving_kmh) {
        return;
    }
    for (Assignment& assignment : found->second) {
        if (fix.time < assignment.dispatched || fix.time > assignment.ended().value_or(latest_time)) {
            continue;
        }
        const auto note = [&](Assignment::Step step) {
            if (fix.time < assignment.steps[step].value_or(latest_time)) {
                assignment.steps[step] = fix.time;
                incidents_.save(assignment);
            }
        };
        if (rough_distance_m(fix.position, assignment.destination) <= rules_.dispatch.arrival_radius_m) {
            note(seen_on_scene);
        } else if (fix.time > assignment.steps[transporting].value_or(latest_time) &&
                   fleet_.is_at_hospital(fix.position)) {
            note(seen_at_hospital);
        }
    }
}

void Missions::send_mission(const Incident& incident, const Assignment& assignment, std::string_view state,
                            Time now) {
    const Bilingual title = scenario_title(incident.call.scenario, standards_);
    const std::string payload = to_json({{"incident", incident.id},
                                         {"state", std::string(state)},
                                         {"time", now},
                                         {"code", assignment.code},
                                         {"role", text_or_null(assignment.role)},
                                         {"lat", assignment.destination.lat.degrees()},
                                         {"lon", assignment.destination.lon.degrees()},
                                         {"priority", std::int64_t{incident.priority}},
                                         {"scenario", incident.call.scenario},
                                         {"title_fa", title.fa},
                                         {"title_en", title.en},
                                         {"facts", text_or_null(incident.call.facts)},
                                         {"address", text_or_null(incident.address)},
                                         {"note", text_or_null(incident.note)}});
    for (const std::string& name : fleet_.names_of(fleet_.unit(assignment.unit), now)) {
        if (name.find_first_of("/+#") == std::string::npos) {
            incidents_.post("avl/" + name + "/mission", payload);
        }
    }
}

}  // namespace didban::dispatch
