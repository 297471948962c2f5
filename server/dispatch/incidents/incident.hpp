#pragma once

#include <array>
#include <functional>
#include <map>

#include "dispatch/call.hpp"
#include "dispatch/incidents/call_record.hpp"
#include "dispatch/incidents/incident_filter.hpp"
#include "fleet/position/fix.hpp"

namespace didban::dispatch {

/// The hospital that was chosen for a patient, as it was at that time.
struct Hospital {
    std::string code;
    std::string name;
    Position position;

    const std::string& title() const { return name.empty() ? code : name; }
    bool operator==(const Hospital&) const = default;
};

/// `received` means that the unit's device has the mission, and `acknowledged` that a person has accepted it.
enum class Answer { received, acknowledged };

/// How far a unit has come with its mission.
struct Progress {
    /// dispatched, en_route, on_scene, transporting, at_hospital, out_of_service or clear.
    std::string_view state;
    Time since;
};

/// One unit's part in an incident.
struct Assignment {
    /// The steps that begin with `seen` come from GPS, `released` and `diverted` from a dispatcher,
    /// `received` and `acknowledged` from an Answer, and the rest from statuses. The store keeps them in this
    /// order.
    enum Step {
        en_route,
        on_scene,
        transporting,
        at_hospital,
        clear,
        seen_on_scene,
        seen_at_hospital,
        released,
        seen_en_route,
        out_of_service,
        received,
        acknowledged,
        diverted
    };
    static constexpr std::array<std::string_view, 13> step_names{
        "en_route",      "on_scene",         "transporting", "at_hospital",   "clear",
        "seen_on_scene", "seen_at_hospital", "released",     "seen_en_route", "out_of_service",
        "received",      "acknowledged",     "diverted"};

    /// The id is 0 until the assignment is stored.
    std::int64_t id = 0;
    std::int64_t incident = 0;
    fleet::UnitId unit = 0;
    std::string code;
    std::string station;
    std::string role;
    int stage = 0;
    Position destination;
    bool was_recommended = false;
    Time dispatched;
    /// Personnel codes separated by ';'.
    std::optional<std::string> crew;
    std::array<std::optional<Time>, step_names.size()> steps;
    std::optional<Hospital> hospital;
    /// Who was signed on when the unit was sent. `crew` also follows changes during the mission.
    std::optional<std::string> crew_at_dispatch;

    /// Returns the time of the earlier of two steps, or nothing if neither has happened.
    std::optional<Time> first_of(Step one, Step other) const {
        if (steps[one] && steps[other]) {
            return std::min(steps[one], steps[other]);
        }
        return steps[one] ? steps[one] : steps[other];
    }
    /// An imported assignment has only its unit's code. Its `unit` is 0, so that it never disturbs a live
    /// mission.
    bool is_imported() const { return unit == 0; }
    std::optional<Time> set_out() const { return first_of(en_route, seen_en_route); }
    std::optional<Time> arrived() const { return first_of(on_scene, seen_on_scene); }
    std::optional<Time> ended() const { return first_of(clear, released); }
    bool ended_before_arrival() const {
        return ended() && !arrived() && !steps[transporting] && !steps[at_hospital];
    }
    /// A crew that says that it has set out or arrived has also answered.
    std::optional<Time> answered() const;
    /// Returns when the incident lost the unit, by a breakdown or to another incident.
    std::optional<Time> lost() const { return first_of(out_of_service, diverted); }
    Progress progress() const;

    /// Returns true for a unit that may carry a patient.
    bool is_ems(const Standards& standards) const;

    bool operator==(const Assignment&) const = default;
};

/// Something that a dispatcher did.
struct IncidentLogEntry {
    Time time;
    std::string actor;
    /// call, changed, escalated, dispatched, departed, released, diverted, joined, hospital, outcome or
    /// closed.
    std::string kind;
    std::string code;
    std::string detail;
};

struct Incident {
    /// The id is 0 until the incident is stored.
    std::int64_t id = 0;
    Call call;
    int priority = 1;
    std::string address;
    /// A remark that everybody who may see the incident can read. Private notes are in its CallRecord.
    std::string note;
    Time called;
    std::optional<Time> closed;
    std::vector<Assignment> assignments;
    /// A key of the group `outcome` in data/terms.csv, or empty.
    std::string outcome;
    /// The call that opened the incident, and those that were joined to it.
    int calls = 1;
    /// The hospital for every ambulance that is sent. A unit can be given another.
    std::optional<Hospital> hospital;

    /// Returns the assignment whose unit reached the scene first, or null if no unit has reached it.
    const Assignment* first_to_arrive() const;

    /// Returns true if this open incident has lost a unit, and no unit has been sent since. It is also true
    /// if all the units that were sent have turned back or were released before they arrived.
    bool needs_unit() const { return !assignments.empty() && waiting_since(); }

    /// Returns since when the open incident has waited for its first unit, or for one in place of a lost
    /// unit.
    std::optional<Time> waiting_since() const;

    /// Returns the incident's hospital, or else that of the first unit that has one.
    std::optional<Hospital> any_hospital() const;

    /// Returns the seconds from the call to the first arrival.
    std::optional<double> response_s() const;
};

/// Identifies the request that opened an incident, so that a retry does not open a second one.
struct RequestMark {
    /// The idempotency key that the client chose. It may be empty.
    std::string key;
    std::int64_t hash = 0;
};

/// Every call belongs to the caller's transaction.
class IncidentStore {
public:
    virtual ~IncidentStore() = default;

    virtual std::optional<Incident> find(std::int64_t id) = 0;

    /// Visits the incidents that were called in the period, in order of id, starting at `first_id`.
    virtual void for_each(Period period, std::int64_t first_id, bool only_open,
                          const std::function<void(const Incident&)>& take) = 0;

    /// Finds an earlier request with the same key, and returns its incident's id and its hash. If there is no
    /// key, it looks for an open incident with the same hash that was recorded at or after `since`.
    virtual std::optional<std::pair<std::int64_t, std::int64_t>> find_request(const RequestMark& mark,
                                                                              Time since) = 0;

    /// Returns the new incident's id. Neither add() nor update() stores the assignments.
    virtual std::int64_t add(const Incident& incident, const RequestMark& mark, Time now) = 0;
    virtual void update(const Incident& incident) = 0;

    /// Stores the assignment, and sets its id if it is new.
    virtual void save(Assignment& assignment) = 0;

    /// Both return the assignments that are open or that ended at or after `since`, the oldest first.
    virtual std::vector<Assignment> assignments_since(Time since) = 0;
    virtual std::vector<Assignment> assignments_of(fleet::UnitId unit, Time since) = 0;

    virtual void add_log_entry(std::int64_t incident, const IncidentLogEntry& entry) = 0;
    virtual std::vector<IncidentLogEntry> log_entries(std::int64_t incident) = 0;

    /// Returns the incidents that the filter selects, the latest call first.
    virtual std::vector<Incident> search(const IncidentFilter& filter, const Standards& standards) = 0;

    /// Returns the scenarios of the calls since a time, the most frequent first.
    virtual std::vector<std::string> scenarios_by_use(Time since) = 0;

    virtual CallRecord call_record(std::int64_t incident) = 0;
    virtual void add_note(std::int64_t incident, const Note& note) = 0;
    /// Adds the caller, or replaces the name and phone of the one with that call number.
    virtual void save_caller(std::int64_t incident, const Caller& caller) = 0;

    /// Puts a message in the outbox. The server publishes it as a retained message.
    virtual void post(const std::string& topic, const std::string& payload) = 0;

    /// Returns the topic and the payload of each latest message that tells a tracker that it has a mission.
    virtual std::vector<std::pair<std::string, std::string>> posted_missions() = 0;
};

/// A line of an incident's timeline.
struct TimelineEntry : IncidentLogEntry {
    /// dispatcher, radio or gps.
    std::string source;
    std::optional<std::string> crew;
};

/// Returns what the dispatchers and the units did, in order of time.
std::vector<TimelineEntry> timeline(const Incident& incident,
                                    const std::vector<IncidentLogEntry>& log_entries);

}  // namespace didban::dispatch
