#include "dispatch/incidents/timers.hpp"

#include "dispatch/phrases.hpp"
#include "fleet/events/event_detector.hpp"

namespace didban::dispatch {
namespace {

/// As with every event, an alert is late if it is raised this long after its time.
constexpr Duration alert_late_after = std::chrono::minutes(2);

Bilingual limit_phrase(Duration limit) {
    if (limit < std::chrono::minutes(2)) {
        return phrase("seconds", {numeral(to_seconds(limit))});
    }
    return duration_phrase(limit);
}

}  // namespace

std::vector<Timer> running_timers(const Incident& incident, const fleet::TimerRules& rules,
                                  const Standards& standards) {
    std::vector<Timer> timers;
    if (const std::optional<Time> since = incident.waiting_since()) {
        timers.push_back({{incident.id, "call_waiting", std::ssize(incident.assignments)},
                          "",
                          *since,
                          rules.call_waiting,
                          incident.call.position});
    }
    for (const Assignment& assignment : incident.assignments) {
        if (incident.closed || assignment.is_imported()) {
            continue;
        }
        const Progress progress = assignment.progress();
        const auto add = [&](const char* kind, Duration limit, Position place) {
            timers.push_back(
                {{incident.id, kind, assignment.id}, assignment.code, progress.since, limit, place});
        };
        if (progress.state == "dispatched") {
            if (!assignment.answered()) {
                add("no_answer", rules.no_answer, assignment.destination);
            }
            add("not_set_out", rules.not_set_out, assignment.destination);
        } else if (progress.state == "on_scene") {
            add("long_on_scene", assignment.is_ems(standards) ? rules.on_scene_ems : rules.on_scene_fire,
                assignment.destination);
        } else if (progress.state == "at_hospital") {
            add("long_at_hospital", rules.at_hospital,
                assignment.hospital ? assignment.hospital->position : assignment.destination);
        }
    }
    std::erase_if(timers, [](const Timer& timer) { return timer.limit == Duration(0); });
    return timers;
}

fleet::Event alert_of(const Timer& timer, Time now) {
    const Bilingual number = numeral(static_cast<double>(timer.key.incident));
    Bilingual message = phrase(timer.key.kind, {number, limit_phrase(timer.limit)});
    if (!timer.code.empty()) {
        const Bilingual code = fleet::code_phrase(timer.code);
        message = {code.fa + " " + message.fa, code.en + " " + message.en};
    }
    return {.time = timer.due(),
            .kind = timer.key.kind,
            .code = timer.code,
            .subject = number.en,
            .alert = true,
            .message = message,
            .position = timer.place,
            .late = now - timer.due() > alert_late_after};
}

}  // namespace didban::dispatch
