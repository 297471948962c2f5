#pragma once

#include <array>
#include <functional>
#include <map>

#include "dispatch/call.hpp"
#include "fleet/position/fix.hpp"

namespace didban::dispatch {

/// One unit's part in an incident.
struct Assignment {
    /// The first five come from statuses, the next two from the tracker, and the last from a dispatcher.
    enum Step {
        en_route,
        on_scene,
        transporting,
        at_hospital,
        clear,
        seen_on_scene,
        seen_at_hospital,
        released
    };
    static constexpr std::array<std::string_view, 8> step_names{
        "en_route", "on_scene",      "transporting",     "at_hospital",
        "clear",    "seen_on_scene", "seen_at_hospital", "released"};

    /// 0 until it is stored.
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

    /// The earlier of two steps that both may be missing.
    std::optional<Time> first_of(Step one, Step other) const {
        return steps[one] && steps[other] ? std::min(steps[one], steps[other])
               : steps[one]               ? steps[one]
                                          : steps[other];
    }
    std::optional<Time> arrived() const { return first_of(on_scene, seen_on_scene); }
    std::optional<Time> ended() const { return first_of(clear, released); }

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
    /// 0 until it is stored.
    std::int64_t id = 0;
    Call call;
    int priority = 1;
    std::string address;
    std::string note;
    Time called;
    std::optional<Time> closed;
    std::vector<Assignment> assignments;

    /// The one that reached the scene first; null until one has.
    const Assignment* first_to_arrive() const;

    /// From the call to that arrival.
    std::optional<double> response_s() const;
};

/// How a request that opened an incident is known again.
struct RequestMark {
    /// The client's own name for it; may be empty.
    std::string key;
    std::int64_t hash = 0;
};

/// Every call belongs to the caller's transaction.
class IncidentStore {
public:
    virtual ~IncidentStore() = default;

    virtual std::optional<Incident> find(std::int64_t id) = 0;

    /// Those called in the period, in order of id from `first_id`.
    virtual void for_each(Period period, std::int64_t first_id, bool only_open,
                          const std::function<void(const Incident&)>& take) = 0;

    /// The incident of an earlier request with this key, with that request's hash. With no key, an open one
    /// with the same hash that was recorded since `since`.
    virtual std::optional<std::pair<std::int64_t, std::int64_t>> find_request(const RequestMark& mark,
                                                                              Time since) = 0;

    /// Returns its id. Like update(), it leaves out the assignments.
    virtual std::int64_t add(const Incident& incident, const RequestMark& mark, Time now) = 0;
    virtual void update(const Incident& incident) = 0;

    /// Gives a new one its id.
    virtual void save(Assignment& assignment) = 0;

    /// Those that have not ended, or ended since then.
    virtual std::vector<Assignment> assignments_since(Time since) = 0;
    virtual std::vector<Assignment> assignments_of(fleet::UnitId unit, Time since) = 0;

    virtual void add_log_entry(std::int64_t incident, const IncidentLogEntry& entry) = 0;
    virtual std::vector<IncidentLogEntry> log_entries(std::int64_t incident) = 0;

    /// Leaves a retained message for the server to publish.
    virtual void post(const std::string& topic, const std::string& payload) = 0;
};

/// A line of an incident's timeline.
struct TimelineEntry : IncidentLogEntry {
    /// dispatcher, radio or gps.
    std::string source;
    std::optional<std::string> crew;
};

/// What the dispatchers and the units did, in order of time.
std::vector<TimelineEntry> timeline(const Incident& incident,
                                    const std::vector<IncidentLogEntry>& log_entries);

}  // namespace didban::dispatch
