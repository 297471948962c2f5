#include "dispatch/incidents/incident.hpp"

namespace didban::dispatch {

const Assignment* Incident::first_to_arrive() const {
    const Assignment* first = nullptr;
    for (const Assignment& assignment : assignments) {
        if (assignment.arrived() && (first == nullptr || assignment.arrived() < first->arrived())) {
            first = &assignment;
        }
    }
    return first;
}

bool Incident::needs_unit() const {
    if (closed) {
        return false;
    }
    const bool is_nobody_going =
        !assignments.empty() && std::ranges::all_of(assignments, &Assignment::ended_before_arrival);
    return is_nobody_going || std::ranges::any_of(assignments, [&](const Assignment& lost) {
               const std::optional<Time>& broke_down = lost.steps[Assignment::out_of_service];
               return broke_down && std::ranges::none_of(assignments, [&](const Assignment& other) {
                          return other.dispatched > *broke_down;
                      });
           });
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
        for (const auto& [said, seen] : {std::pair(en_route, seen_en_route),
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
