#pragma once

#include <unordered_map>

#include "dispatch/incident.hpp"
#include "fleet/fleet.hpp"

namespace didban {

/// Keeps each unit's assignment in step with what the unit says and where it is. Like the fleet, it caches
/// what it has read.
class Missions final : public Follower {
public:
    Missions(Fleet& fleet, Ledger& ledger, IncidentStore& incidents, const Standards& standards,
             const Rules& rules, Time now);

    /// Null when the unit is on no incident.
    const Assignment* current(UnitId unit) const;

    /// The unit is on no incident. Sets its status and sends it the mission.
    void begin(const Incident& incident, Assignment assignment, const Unit& unit, Time now);

    /// The unit is on this incident, whose place or scenario has changed.
    void amend(const Incident& incident, UnitId unit, Time now);

    /// The unit is on this incident. `state` is what it is told: cancelled or closed.
    void release(const Incident& incident, UnitId unit, std::string_view state, Time now);

    /// Another node has changed its assignments.
    void reload(UnitId unit, Time now);

    void status_changed(const Unit& unit, Time now) override;
    void fix_trusted(const Unit& unit, const Fix& fix) override;

private:
    /// Of the unit's statuses from its dispatch on, and the one before.
    std::pair<std::string, std::vector<StatusEntry>> statuses_of(const Assignment& assignment);
    void follow_statuses(Assignment& assignment);
    void tell(const Incident& incident, const Assignment& assignment, std::string_view state, Time now);

    Fleet& fleet_;
    Ledger& ledger_;
    IncidentStore& incidents_;
    const Standards& standards_;
    const Rules& rules_;
    /// Oldest first. Ended ones stay for a while, for what an offline tracker sends late.
    std::unordered_map<UnitId, std::vector<Assignment>> by_unit_;
};

}  // namespace didban
