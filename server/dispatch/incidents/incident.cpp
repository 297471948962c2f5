#include "dispatch/incidents/incident.hpp"

#include "fleet/fleet_repository.hpp"
#include "fleet/status/transitions.hpp"

namespace didban::dispatch {

std::optional<Time> Assignment::answered() const {
    std::optional<Time> first;
    for (const Step step : {acknowledged, en_route, on_scene}) {
        if (steps[step] && (!first || steps[step] < first)) {
            first = steps[step];
        }
    }
    return first;
}

Progress Assignment::progress() const {
    for (const auto& [step, time] : {std::pair(out_of_service, steps[out_of_service]),
                                     {clear, ended()},
                                     {at_hospital, first_of(at_hospital, seen_at_hospital)},
                                     {transporting, steps[transporting]},
                                     {on_scene, arrived()},
                                     {en_route, set_out()}}) {
        if (time) {
            return {step_names[step], *time};
        }
    }
    return {"dispatched", dispatched};
}

bool Assignment::is_ems(const Standards& standards) const {
    if (!role.empty()) {
        return is_medical(role);
    }
    return fleet::service_of({.code = code}, standards) == fleet::Service::ems;
}

const Assignment* Incident::first_to_arrive() const {
    const Assignment* first = nullptr;
    for (const Assignment& assignment : assignments) {
        if (assignment.arrived() && (first == nullptr || assignment.arrived() < first->arrived())) {
            first = &assignment;
        }
    }
    return first;
}

std::optional<Time> Incident::waiting_since() const {
    if (closed) {
        return std::nullopt;
    }
    Time last_dispatch = earliest_time;
    Time last_end = called;
    for (const Assignment& assignment : assignments) {
        last_dispatch = std::max(last_dispatch, assignment.dispatched);
        last_end = std::max(last_end, assignment.ended().value_or(called));
    }
    std::optional<Time> since;
    if (std::ranges::all_of(assignments, &Assignment::ended_before_arrival)) {
        since = last_end;
    }
    for (const Assignment& assignment : assignments) {
        if (const std::optional<Time> lost = assignment.lost(); lost && *lost >= last_dispatch) {
            since = std::min(*lost, since.value_or(latest_time));
        }
    }
    return since;
}

std::optional<Hospital> Incident::any_hospital() const {
    const auto found =
        std::ranges::find_if(assignments, [](const Assignment& unit) { return unit.hospital.has_value(); });
    return hospital || found == assignments.end() ? hospital : found->hospital;
}

std::optional<double> Incident::response_s() const {
    const Assignment* first = first_to_arrive();
    if (first == nullptr) {
        return std::nullopt;
    }
    return std::max(0.0, std::round(to_seconds(*first->arrived() - called)));
}

std::vector<TimelineEntry> timeline(const Incident& incident,
                                    const std::vector<IncidentLogEntry>& log_entries) {
    std::vector<TimelineEntry> moments;
    moments.reserve(log_entries.size());
    for (const IncidentLogEntry& entry : log_entries) {
        moments.push_back({entry, "dispatcher"});
    }
    using enum Assignment::Step;
    for (const Assignment& assignment : incident.assignments) {
        for (const auto& [said, seen] : {std::pair(received, received),
                                         {acknowledged, acknowledged},
                                         {en_route, seen_en_route},
                                         {on_scene, seen_on_scene},
                                         {transporting, transporting},
                                         {at_hospital, seen_at_hospital},
                                         {out_of_service, out_of_service},
                                         {clear, clear}}) {
            // A unit that broke down did not finish its work, so it is not shown as clear.
            if (said == clear && assignment.steps[out_of_service]) {
                continue;
            }
            if (const std::optional<Time> time = assignment.first_of(said, seen)) {
                moments.push_back({{*time, "", std::string(Assignment::step_names[said]), assignment.code},
                                   time == assignment.steps[said] ? "radio" : "gps",
                                   assignment.crew});
            }
        }
    }
    // Many trackers send whole seconds, so the order within one second is not taken from the times.
    std::ranges::stable_sort(moments, {}, [](const TimelineEntry& moment) {
        return std::chrono::floor<std::chrono::seconds>(moment.time);
    });
    return moments;
}

}  // namespace didban::dispatch
