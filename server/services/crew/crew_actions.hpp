#pragma once

#include "access/crew_device.hpp"
#include "fleet/status/radio.hpp"
#include "services/crew/crew_queue.hpp"
#include "services/ingest/pipeline.hpp"

namespace didban::services {

/// Applies what one crew did to its unit, within one commit.
class CrewActions {
public:
    /// `since` is the time of the earliest action that will be taken.
    CrewActions(IngestTransaction& transaction, const access::CrewDevice& device, const fleet::Unit& unit,
                const Standards& standards, Time since, Time now);

    /// `message` is what the action said, or its crew, in the canonical spelling. Returns false if it was a
    /// status that was not applied, because the unit was on a mission that the page was not showing.
    bool take(const CrewAction& action, const fleet::StatusMessage& message);

private:
    const dispatch::Assignment* find(std::int64_t id) const;
    const dispatch::Assignment* mission_at(Time time) const;
    void answer(const dispatch::Assignment* shown, dispatch::Answer answer, Time time);
    void raise_sos(Time time);
    void log(const fleet::StatusMessage& message, Time time);
    void report_not_applied(const std::string& signal, const dispatch::Assignment& actual, Time time);

    IngestTransaction& transaction_;
    const access::CrewDevice& device_;
    const fleet::Unit& unit_;
    const Standards& standards_;
    Time since_;
    Time now_;
    Time previous_ = earliest_time;
    /// The unit's assignments, the oldest first.
    std::vector<dispatch::Assignment> assignments_;
};

}  // namespace didban::services
