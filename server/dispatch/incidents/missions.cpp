#include "dispatch/incidents/missions.hpp"

#include "dispatch/phrases.hpp"
#include "fleet/status/radio.hpp"
#include "fleet/status/status_log.hpp"
#include "geo/geodesy.hpp"

namespace didban::dispatch {
namespace {

using namespace std::chrono_literals;
using enum Assignment::Step;

constexpr Duration longest_backlog = 24h;
constexpr std::string_view acknowledging_code = "10-4";

/// Trackers count in whole seconds, so a fix from the second of the dispatch belongs to the mission.
bool is_during(const Assignment& assignment, Time time) {
    return time >= std::chrono::floor<std::chrono::seconds>(assignment.dispatched) &&
           time <= assignment.ended().value_or(latest_time);
}

/// Returns the step that an entry of an open mission stands for, if it stands for one.
std::optional<Assignment::Step> step_of(const fleet::StatusEntry& entry) {
    if (entry.is_inferred) {
        // The arrival that GPS shows is noted from the fixes themselves.
        const bool sets_out = entry.status == "en_route" && entry.mission == fleet::MissionPhase::open;
        return sets_out ? std::optional(seen_en_route) : std::nullopt;
    }
    for (const Assignment::Step step : {en_route, on_scene, transporting, at_hospital, out_of_service}) {
        if (entry.status == Assignment::step_names[step]) {
            return step;
        }
    }
    return std::nullopt;
}

}  // namespace

Missions::Missions(fleet::Fleet& fleet, fleet::FleetRepository& repository, IncidentStore& incidents,
                   const Standards& standards, const fleet::Rules& rules, Time now)
    : fleet_(fleet),
      repository_(repository),
      incidents_(incidents),
      standards_(standards),
      rules_(rules),
      messages_(fleet, incidents, standards),
      inference_(rules),
      now_(now) {
    for (Assignment& assignment : incidents.assignments_since(now - longest_backlog)) {
        by_unit_[assignment.unit].push_back(std::move(assignment));
    }
}

void Missions::begin_commit(Time now) {
    now_ = now;
    // A new binding makes the pipeline build the missions again, so only the first commit can find moved
    // entries.
    if (std::exchange(is_first_commit_, false)) {
        for (const auto& [id, period] : repository_.statuses().take_moved()) {
            fleet::StatusLog(fleet_.unit(id), repository_, standards_).replay(period);
            status_changed(fleet_.unit(id), period.from, now);
        }
    }
    messages_.follow_trackers(now);
}

void Missions::reload(fleet::UnitId unit, Time now) {
    inference_.forget(unit);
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
    assignment.dispatched = fleet::StatusLog(unit, repository_, standards_).add_dispatch(now);
    assignment.destination = incident.call.place_of(assignment.stage);
    if (fleet::service_of(unit, standards_) == fleet::Service::ems) {
        assignment.hospital = incident.hospital;
    }
    follow_statuses(assignment, latest_time);
    incidents_.save(assignment);
    inference_.start_mission(unit.id, repository_.last_position(unit.id).marker);
    messages_.send(incident, assignment, "dispatched", now);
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
    messages_.send(incident, assignment, "changed", now);
}

void Missions::release(const Incident& incident, fleet::UnitId unit, std::string_view state, Time now) {
    Assignment& assignment = by_unit_.at(unit).back();
    assignment.steps[released] =
        fleet::StatusLog(fleet_.unit(unit), repository_, standards_).add_release(now);
    incidents_.save(assignment);
    messages_.send(incident, assignment, state, now);
    // A parked tracker may not report again for a long time.
    inference_.forget(unit);
    if (const std::optional<fleet::Fix> marker = repository_.last_position(unit).marker) {
        infer_status(fleet_.unit(unit), *marker);
    }
}

void Missions::divert(const Incident& from, const Incident& to, fleet::UnitId unit, Time now) {
    Assignment& assignment = by_unit_.at(unit).back();
    const Time time = fleet::StatusLog(fleet_.unit(unit), repository_, standards_).add_release(now);
    assignment.steps[released] = time;
    assignment.steps[diverted] = time;
    incidents_.save(assignment);
    fleet::Event event = fleet::unit_event(
        fleet_.unit(unit), time, "unit_needed",
        phrase("diverted", {numeral(static_cast<double>(to.id)), numeral(static_cast<double>(from.id))}),
        assignment.destination);
    event.subject = std::to_string(from.id);
    event.alert = true;
    repository_.add_event(event);
}

void Missions::set_hospital(const Incident& incident, fleet::UnitId unit,
                            const std::optional<Hospital>& hospital, Time now) {
    Assignment& assignment = by_unit_.at(unit).back();
    assignment.hospital = hospital;
    incidents_.save(assignment);
    messages_.send(incident, assignment, "changed", now);
}

bool Missions::answer(fleet::UnitId unit, std::int64_t incident, Answer answer, Time time) {
    const auto own = by_unit_.find(unit);
    if (own == by_unit_.end()) {
        return false;
    }
    const auto found =
        std::ranges::find(own->second.rbegin(), own->second.rend(), incident, &Assignment::incident);
    if (found == own->second.rend()) {
        return false;
    }
    // The clock of a phone may be wrong, but an answer lies between the dispatch and its own arrival.
    time = std::max(found->dispatched, std::min(time, now_));
    std::optional<Time>& step = found->steps[answer == Answer::received ? received : acknowledged];
    if (time < step.value_or(latest_time)) {
        step = time;
        incidents_.save(*found);
    }
    return true;
}

std::string Missions::take_answers(const fleet::Unit& unit, const decode::StatusReport& report, Time time,
                                   bool is_time_known) {
    std::string problem;
    for (const auto& [kind, incident] :
         {std::pair(Answer::received, report.received), {Answer::acknowledged, report.acknowledged}}) {
        if (incident != 0 && !answer(unit.id, incident, kind, time)) {
            problem = fmt::format("{} was not sent to incident {}", unit.code, incident);
        }
    }
    // A radio code names no incident, so only its time shows that it answers this mission.
    const Assignment* mission = current(unit.id);
    if (mission != nullptr && !mission->steps[acknowledged] && is_time_known && is_during(*mission, time) &&
        fleet::read_status_message(report, standards_).said == acknowledging_code) {
        answer(unit.id, mission->incident, Answer::acknowledged, time);
    }
    return problem;
}

// The steps are worked out afresh, because a late message may change what the ones after it meant.
void Missions::follow_statuses(Assignment& assignment, Time until) {
    for (const Assignment::Step step :
         {en_route, on_scene, transporting, at_hospital, clear, seen_en_route, out_of_service}) {
        assignment.steps[step].reset();
    }
    const Period period{assignment.dispatched,
                        std::min(until, assignment.steps[released].value_or(latest_time) - 1ms)};
    for (const fleet::StatusEntry& entry : repository_.statuses().changes(assignment.unit, period)) {
        assignment.crew = entry.crew;
        if (entry.time == assignment.dispatched) {
            assignment.crew_at_dispatch = entry.crew;
        }
        if (entry.status != "out_of_service") {
            assignment.steps[out_of_service].reset();
        }
        if (const std::optional<Assignment::Step> step = step_of(entry); step && !assignment.steps[*step]) {
            assignment.steps[*step] = entry.time;
        }
        if (!entry.is_on_mission()) {
            assignment.steps[clear] = entry.time;
            return;
        }
    }
}

void Missions::status_changed(const fleet::Unit& unit, Time from, Time now) {
    inference_.check_again(unit.id);
    const auto found = by_unit_.find(unit.id);
    if (found == by_unit_.end()) {
        return;
    }
    std::vector<Assignment>& own = found->second;
    for (std::size_t index = 0; index < own.size(); ++index) {
        Assignment& assignment = own[index];
        if (assignment.ended().value_or(latest_time) < from) {
            continue;
        }
        const Assignment before = assignment;
        const bool is_last = index + 1 == own.size();
        follow_statuses(assignment, is_last ? latest_time : own[index + 1].dispatched - 1ms);
        // The crew and the dispatcher were told that the mission is over, so a late message cannot reopen it.
        if (before.ended() && !assignment.ended()) {
            assignment.steps[clear] = before.steps[clear];
            if (fleet::StatusLog log(unit, repository_, standards_); is_last && log.last().is_on_mission()) {
                log.add_release(now);
            }
        }
        if (assignment != before) {
            incidents_.save(assignment);
            announce_change(unit, before, assignment, now);
        }
    }
}

void Missions::announce_change(const fleet::Unit& unit, const Assignment& before, const Assignment& after,
                               Time now) {
    if (before.ended()) {
        return;
    }
    if (after.ended()) {
        messages_.send(incidents_.find(after.incident).value(), after, "clear", now);
    }
    const bool broke_down = after.steps[out_of_service] && !before.steps[out_of_service];
    const bool turned_back = after.ended_before_arrival();
    if (!broke_down && !turned_back) {
        return;
    }
    std::string_view message = "turned_back";
    Position place = after.destination;
    if (broke_down) {
        message =
            after.steps[transporting] && !after.steps[at_hospital] ? "broke_down_with_patient" : "broke_down";
        if (const std::optional<fleet::Fix>& marker = repository_.last_position(unit.id).marker) {
            place = marker->position;
        }
    }
    fleet::Event event =
        fleet::unit_event(unit, after.ended().value_or(now), turned_back ? "turned_back" : "unit_needed",
                          phrase(message, {numeral(static_cast<double>(after.incident))}), place);
    event.subject = std::to_string(after.incident);
    event.alert = true;
    repository_.add_event(event);
}

void Missions::fix_trusted(const fleet::Unit& unit, const fleet::Fix& fix) {
    if (const auto found = by_unit_.find(unit.id); found != by_unit_.end()) {
        for (Assignment& assignment : found->second) {
            // The arrival counts even if the unit has moved on since.
            if (note_arrival(assignment, fix) && !assignment.ended()) {
                fleet::StatusLog(unit, repository_, standards_)
                    .add_observation("gps_on_scene", std::min(fix.time, now_));
                inference_.note_arrival(unit.id);
            }
        }
    } else if (!unit.registered) {
        return;
    }
    const std::optional<fleet::Fix>& marker = repository_.last_position(unit.id).marker;
    if (marker && fix.time >= marker->time) {
        infer_status(unit, fix);
    } else if (marker && unit.registered && current(unit.id) == nullptr) {
        infer_from_earlier_fix(unit, fix);
    }
}

// Inference starts when a unit is seen at its station, and that fix may come late or in the middle of a
// batch.
void Missions::infer_from_earlier_fix(const fleet::Unit& unit, const fleet::Fix& fix) {
    if (inference_.has_status(unit.id)) {
        return;
    }
    const std::optional<Position> station = fleet_.station_of(unit);
    if (!station || rough_distance_m(fix.position, *station) > rules_.base_radius_m) {
        return;
    }
    fleet::StatusLog log(unit, repository_, standards_);
    const fleet::StatusEntry last = log.last();
    if (last.status == fleet::unknown_status) {
        // A dispatcher has set the status to unknown since this fix.
        if (last.is_change && last.source == fleet::StatusSource::dispatcher && last.time > fix.time) {
            return;
        }
        log.add_observation("gps_at_base", std::min(fix.time, now_));
        inference_.check_again(unit.id);
        const fleet::Fix marker = repository_.last_position(unit.id).marker.value();
        infer_status(unit, marker);
    }
    inference_.note_status(unit.id);
}

bool Missions::note_arrival(Assignment& assignment, const fleet::Fix& fix) {
    if (fix.speed_kmh.value() > fleet::arriving_kmh || !is_during(assignment, fix.time)) {
        return false;
    }
    Assignment::Step step = seen_on_scene;
    if (rough_distance_m(fix.position, assignment.destination) > rules_.dispatch.arrival_radius_m) {
        if (fix.time <= assignment.steps[transporting].value_or(latest_time) ||
            !fleet_.is_at_hospital(fix.position)) {
            return false;
        }
        step = seen_at_hospital;
    }
    const bool is_first = !assignment.steps[step];
    if (fix.time < assignment.steps[step].value_or(latest_time)) {
        assignment.steps[step] = fix.time;
        incidents_.save(assignment);
    }
    return is_first && step == seen_on_scene;
}

void Missions::infer_status(const fleet::Unit& unit, const fleet::Fix& fix) {
    const Assignment* mission = current(unit.id);
    if (mission != nullptr ? !is_during(*mission, fix.time) : !unit.registered) {
        return;
    }
    const std::string_view signal = inference_.observe(unit, fix, mission);
    if (signal.empty()) {
        return;
    }
    const std::optional<Time> time =
        fleet::StatusLog(unit, repository_, standards_).add_observation(signal, std::min(fix.time, now_));
    if (time && mission != nullptr) {
        status_changed(unit, *time, now_);
    }
}

}  // namespace didban::dispatch
