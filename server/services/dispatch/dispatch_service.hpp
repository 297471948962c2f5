#pragma once

#include <mutex>

#include "dispatch/incidents/arrival_estimate.hpp"
#include "dispatch/incidents/dispatcher.hpp"
#include "dispatch/recommendation/queue.hpp"
#include "dispatch/recommendation/readiness.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

class LiveState;
class Pipeline;

/// An incident with its log, as one transaction saw them.
struct IncidentRecord {
    dispatch::Incident incident;
    std::vector<dispatch::IncidentLogEntry> log_entries;
    /// Show it only to a dispatcher, or to a crew that is on the incident.
    dispatch::CallRecord call_record;
};

struct IncidentPage {
    std::vector<dispatch::Incident> incidents;
    bool has_more = false;
};

/// Returns the incident whose number is typed in Persian, Arabic or ASCII digits. Throws NotFound.
dispatch::Incident find_incident(dispatch::IncidentStore& incidents, std::string_view number);

/// Returns the incident as find_incident() does, together with its log and its call record.
IncidentRecord find_incident_record(dispatch::IncidentStore& incidents, std::string_view number);

/// Gives recommendations and changes incidents in a running server. It is safe to share between threads.
class DispatchService {
public:
    /// Loads the roads, so that the first call does not wait for them.
    DispatchService(const Workspace& workspace, Pipeline& pipeline, LiveState& live_state,
                    std::function<void()> on_commit);

    /// Recommends units for a call. If `incident` is an open incident, the units already sent to it count
    /// towards the need.
    dispatch::Advice advise(const dispatch::Call& call, std::int64_t incident = 0);

    /// Returns the units that are recommended and have not been sent yet.
    std::vector<dispatch::Choice> recommended(const dispatch::Call& call, std::int64_t incident = 0);

    /// Returns when each unit of the incident that is on its way will arrive. Do not call it inside act().
    dispatch::ArrivalEstimates estimate_arrivals(const dispatch::Incident& incident);

    std::shared_ptr<const routing::RoadGraph> roads();

    /// Reads an incident and its log without waiting for a commit. Throws NotFound.
    IncidentRecord read_incident(std::string_view number) const;

    dispatch::Queue queue();

    /// Checks units that were typed by hand. `incident` is the incident that they would be sent to, or 0.
    std::vector<dispatch::Readiness> readiness(const std::vector<std::string>& typed_codes,
                                               std::int64_t incident);

    IncidentPage search(dispatch::IncidentFilter filter) const;

    /// Returns the names of the scenarios that this centre has used most of late, the most frequent first.
    std::vector<std::string> common_scenarios() const;

    /// Records a crew's answer to its mission. It is safe to repeat, and the earliest time is kept. Throws
    /// NotFound if the unit was not sent to that incident.
    void answer(const std::string& unit_code, std::int64_t incident, dispatch::Answer answer, Time time);

    /// Runs `work` in one commit that is synced to disk. `work` may throw InputError only before it has
    /// changed anything.
    void act(const std::string& actor,
             const std::function<void(dispatch::Dispatcher&, dispatch::IncidentStore&)>& work);

private:
    /// Runs `work` on the live units and on one view of the store.
    void read_with_units(const std::function<void(const dispatch::AdviceContext&,
                                                  const std::vector<dispatch::UnitState>&)>& work);

    const Workspace& workspace_;
    Pipeline& pipeline_;
    LiveState& live_state_;
    std::function<void()> on_commit_;
    std::mutex lock_;
    store::Store store_;
};

/// Gives the same advice without a running server, by reading every unit from the store.
dispatch::Advice advise_from_store(const Workspace& workspace, const dispatch::Call& call);

}  // namespace didban::services
