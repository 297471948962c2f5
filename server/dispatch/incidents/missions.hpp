#pragma once

#include <unordered_map>

#include "dispatch/incidents/incident.hpp"
#include "dispatch/incidents/mission_messages.hpp"
#include "dispatch/incidents/status_inference.hpp"
#include "fleet/fleet.hpp"

namespace didban::dispatch {

/// Keeps each unit's assignment in step with what the unit says and where it is. Like the fleet, it caches
/// what it has read.
class Missions {
public:
    Missions(fleet::Fleet& fleet, fleet::FleetRepository& repository, IncidentStore& incidents,
             const Standards& standards, const fleet::Rules& rules, Time now);

    /// Call at the start of each commit. It follows up the trackers that have moved to another unit.
    void begin_commit(Time now);

    /// Takes the place of begin_commit() in a commit that may change only some of the units.
    void set_time(Time now) { now_ = now; }

    /// Returns the unit's open assignment, or null if it is on no incident.
    const Assignment* current(fleet::UnitId unit) const;

    /// Sets the unit's status to `dispatched` and sends it the mission. The unit must be on no incident.
    void begin(const Incident& incident, Assignment assignment, const fleet::Unit& unit, Time now);

    /// Tells a unit that the place or scenario of its incident has changed.
    void amend(const Incident& incident, fleet::UnitId unit, Time now);

    /// Takes a unit off its incident. `state` is what the unit is told: cancelled or closed.
    void release(const Incident& incident, fleet::UnitId unit, std::string_view state, Time now);

    /// Takes a unit off its incident for another one, and raises the alert that its incident needs a unit.
    /// The caller begins the new mission next.
    void divert(const Incident& from, const Incident& to, fleet::UnitId unit, Time now);

    /// Tells a unit that is on the incident where to take its patient.
    void set_hospital(const Incident& incident, fleet::UnitId unit, const std::optional<Hospital>& hospital,
                      Time now);

    /// Records a unit's answer to its latest mission on the incident, and keeps the earliest time of each
    /// answer. Returns false if the unit has had no such mission in the last day.
    bool answer(fleet::UnitId unit, std::int64_t incident, Answer answer, Time time);

    /// Records the answers in a status message. `is_time_known` is false for a message that has no time and
    /// may have waited. Returns what was wrong with them, or empty text.
    std::string take_answers(const fleet::Unit& unit, const decode::StatusReport& report, Time time,
                             bool is_time_known);

    /// Reads the unit's assignments again, after another node has changed them or its status.
    void reload(fleet::UnitId unit, Time now);

    /// The unit's status log has changed at or after `from`.
    void status_changed(const fleet::Unit& unit, Time from, Time now);

    /// Notes arrivals, and infers the status of a unit whose crew has not given one. The fix may be a late
    /// one.
    void fix_trusted(const fleet::Unit& unit, const fleet::Fix& fix);

private:
    void follow_statuses(Assignment& assignment, Time until);
    void announce_change(const fleet::Unit& unit, const Assignment& before, const Assignment& after,
                         Time now);
    /// Returns true if the fix shows the unit at the scene for the first time.
    bool note_arrival(Assignment& assignment, const fleet::Fix& fix);
    void infer_status(const fleet::Unit& unit, const fleet::Fix& fix);
    void infer_from_earlier_fix(const fleet::Unit& unit, const fleet::Fix& fix);

    fleet::Fleet& fleet_;
    fleet::FleetRepository& repository_;
    IncidentStore& incidents_;
    const Standards& standards_;
    const fleet::Rules& rules_;
    MissionMessages messages_;
    StatusInference inference_;
    /// The time of the present commit.
    Time now_;
    bool is_first_commit_ = true;
    /// Each unit's assignments, the oldest first. Ended ones are kept for a day, because a tracker that was
    /// offline may still send statuses and fixes that belong to them.
    std::unordered_map<fleet::UnitId, std::vector<Assignment>> by_unit_;
};

}  // namespace didban::dispatch
