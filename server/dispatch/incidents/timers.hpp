#pragma once

#include "dispatch/incidents/incident.hpp"
#include "fleet/events/event.hpp"
#include "fleet/rules.hpp"

namespace didban::dispatch {

/// Tells one timer from every other, for as long as its incident is open.
struct TimerKey {
    std::int64_t incident = 0;
    /// no_answer, not_set_out, long_on_scene, long_at_hospital or call_waiting.
    std::string kind;
    /// The id of the assignment. For a waiting call it is the number of units sent so far, so that a second
    /// wait is another timer.
    std::int64_t cause = 0;

    bool operator==(const TimerKey&) const = default;
    bool operator<(const TimerKey& other) const {
        return std::tie(incident, kind, cause) < std::tie(other.incident, other.kind, other.cause);
    }
};

/// A wait that raises an alert if it lasts too long.
struct Timer {
    TimerKey key;
    /// The unit, or empty for a waiting call.
    std::string code;
    Time since;
    Duration limit{};
    Position place;

    Time due() const { return since + limit; }
};

/// Returns the timers that are running for the incident, whether or not they are due. They follow from the
/// stored incident alone, so every node finds the same ones, also after a restart.
std::vector<Timer> running_timers(const Incident& incident, const fleet::TimerRules& rules,
                                  const Standards& standards);

/// Returns the alert of a timer that is due.
fleet::Event alert_of(const Timer& timer, Time now);

}  // namespace didban::dispatch
