#include "dispatch/incident.hpp"

namespace didban {

const Assignment* Incident::first_to_arrive() const {
    const Assignment* first = nullptr;
    for (const Assignment& assignment : assignments) {
        if (assignment.arrived() && (first == nullptr || assignment.arrived() < first->arrived())) {
            first = &assignment;
        }
    }
    return first;
}

std::optional<double> Incident::response_s() const {
    const Assignment* first = first_to_arrive();
    return first == nullptr
               ? std::nullopt
               : std::optional(std::max(0.0, std::round(to_seconds(*first->arrived() - called))));
}

std::vector<Moment> timeline(const Incident& incident, const std::vector<Deed>& deeds) {
    std::vector<Moment> moments;
    moments.reserve(deeds.size());
    for (const Deed& deed : deeds) {
        moments.push_back({deed, "dispatcher"});
    }
    using enum Assignment::Step;
    for (const Assignment& assignment : incident.assignments) {
        for (const auto& [said, seen] : {std::pair(en_route, en_route),
                                         {on_scene, seen_on_scene},
                                         {transporting, transporting},
                                         {at_hospital, seen_at_hospital},
                                         {clear, clear}}) {
            if (const std::optional<Time> time = assignment.first_of(said, seen)) {
                moments.push_back({{*time, "", std::string(Assignment::step_names[said]), assignment.code},
                                   time == assignment.steps[said] ? "radio" : "gps",
                                   assignment.crew});
            }
        }
    }
    // Trackers count in whole seconds.
    std::ranges::stable_sort(moments, {}, [](const Moment& moment) {
        return std::chrono::floor<std::chrono::seconds>(moment.time);
    });
    return moments;
}

}  // namespace didban
