#pragma once

#include "dispatch/incidents/missions.hpp"
#include "registry/asset_store.hpp"

namespace didban::dispatch {

/// A unit that a dispatcher chooses to send.
struct Choice {
    /// The unit's code, in any spelling.
    std::string code;
    /// If this is empty, the unit is sent in the role that it was recommended for.
    std::string role;
    std::optional<int> stage;
};

struct Order {
    std::vector<Choice> units;
    /// What was recommended and not yet sent, with canonical codes.
    std::vector<Choice> recommended;
    /// The dispatcher's reason for sending other units than the recommended ones.
    std::string reason;
};

/// What one dispatcher does to incidents, within one transaction. A call that throws InputError has changed
/// nothing.
class Dispatcher {
public:
    static constexpr std::size_t most_units = 200;

    Dispatcher(fleet::Fleet& fleet, Missions& missions, fleet::FleetRepository& repository,
               IncidentStore& incidents, const Standards& standards, registry::Stamp stamp)
        : fleet_(fleet),
          missions_(missions),
          repository_(repository),
          incidents_(incidents),
          standards_(standards),
          stamp_(std::move(stamp)) {}

    /// Returns the incident's id and whether it is new. It is not new if the request is a retry.
    std::pair<std::int64_t, bool> open(Incident incident, const Order& order, const RequestMark& mark);

    /// `changed` is a stored incident with another call, priority, address or note.
    void change(Incident changed, bool is_escalation);

    /// A unit that is on this incident already is skipped, so a retry is harmless.
    void assign(const Incident& incident, const Order& order);

    void release(const Incident& incident, const std::string& code);
    void close(Incident incident, const std::string& reason);

private:
    std::vector<Assignment> check(const Incident& incident, const Order& order);
    void send(const Incident& incident, std::vector<Assignment> assignments, const Order& order);
    void record(const Incident& incident, const std::string& kind, const std::string& code,
                const std::string& detail);
    void announce(const Incident& incident, const std::string& kind);

    fleet::Fleet& fleet_;
    Missions& missions_;
    fleet::FleetRepository& repository_;
    IncidentStore& incidents_;
    const Standards& standards_;
    registry::Stamp stamp_;
};

}  // namespace didban::dispatch
