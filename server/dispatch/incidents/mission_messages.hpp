#pragma once

#include <optional>

#include "dispatch/incidents/incident.hpp"
#include "fleet/fleet.hpp"
#include "util/json_writer.hpp"

namespace didban::dispatch {

/// Writes the member `hospital`, as missions and the incidents API give it.
void write_hospital(JsonWriter& json, const std::optional<Hospital>& hospital);

/// Writes the retained messages on avl/ID/mission, for a unit's code and for each of its trackers.
class MissionMessages {
public:
    MissionMessages(fleet::Fleet& fleet, IncidentStore& incidents, const Standards& standards)
        : fleet_(fleet), incidents_(incidents), standards_(standards) {}

    void send(const Incident& incident, const Assignment& assignment, std::string_view state, Time now);

    /// Makes each mission follow its unit. A tracker that has left a unit is told that the mission is
    /// cancelled, and one that has joined a unit gets the unit's mission. It does nothing unless a binding or
    /// a spelling may have changed.
    void follow_trackers(Time now);

private:
    std::vector<std::string> topics_of(fleet::UnitId unit, Time now);
    std::string payload_of(const Incident& incident, const Assignment& assignment, std::string_view state,
                           Time now) const;

    fleet::Fleet& fleet_;
    IncidentStore& incidents_;
    const Standards& standards_;
    Time checked_ = earliest_time;
    Time next_rebinding_ = earliest_time;
    std::size_t spellings_seen_ = 0;
};

}  // namespace didban::dispatch
