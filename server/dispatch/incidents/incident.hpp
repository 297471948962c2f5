#pragma once

#include <array>
#include <functional>
#include <map>

#include "dispatch/call.hpp"
#include "fleet/position/fix.hpp"

namespace didban::dispatch {

/// One unit's part in an incident.
struct Assignment {
    /// The steps that begin with `seen` come from GPS, `released` from a dispatcher, and the rest from
    /// statuses. The store keeps them in this order.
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
        out_of_service
    };
    static constexpr std::array<std::string_view, 10> step_names{
        "en_route",      "on_scene",         "transporting", "at_hospital",   "clear",
        "seen_on_scene", "seen_at_hospital", "released",     "seen_en_route", "out_of_service"};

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

    bool operator==(const Assignment&) const = default;
};

/// Something that a dispatcher did.
struct IncidentLogEntry {
    Time time;
    std::string actor;
    /// call, changed, escalated, dispatched, departed, released or closed.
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
    std::string note;
    Time called;
    std::optional<Time> closed;
    std::vector<Assignment> assignments;

    /// Returns the assignment whose unit reached the scene first, or null if no unit has reached it.
    const Assignment* first_to_arrive() const;

    /// Returns true if a unit went out of service on this open incident, and no unit has been sent since.
    /// It is also true if all the units that were sent have turned back or were released before they arrived.
    bool needs_unit() const;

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
