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
    /// The unit may be taken from the incident with this number, but from no other.
    std::int64_t divert_from = 0;
};

struct Order {
    std::vector<Choice> units;
    /// What was recommended and not yet sent, with canonical codes.
    std::vector<Choice> recommended;
    /// The dispatcher's reason for sending other units than the recommended ones.
    std::string reason;
    /// If this is true, the units may be taken from any other incident.
    bool diverts = false;
};

/// The private part of a call, as a dispatcher enters it. A name or phone that is not given stays as it is.
struct CallDetails {
    std::optional<std::string> caller_name;
    std::optional<std::string> caller_phone;
    std::vector<std::string> notes;
};

/// Returns the canonical key of an outcome. Throws InputError that lists the outcomes.
std::string outcome_named(std::string_view typed);

/// What one dispatcher does to incidents, within one transaction. A call that throws InputError has changed
/// nothing.
class Dispatcher {
public:
    static constexpr std::size_t most_units = 200;
    static constexpr std::size_t most_notes = 500;
    static constexpr int most_calls = 500;

    Dispatcher(fleet::Fleet& fleet, Missions& missions, fleet::FleetRepository& repository,
               IncidentStore& incidents, const Standards& standards, registry::Stamp stamp)
        : fleet_(fleet),
          missions_(missions),
          repository_(repository),
          incidents_(incidents),
          standards_(standards),
          stamp_(std::move(stamp)) {}

    /// Returns the incident's id and whether it is new. It is not new if the request is a retry.
    std::pair<std::int64_t, bool> open(Incident incident, const Order& order, const RequestMark& mark,
                                       const CallDetails& details = {});

    /// `changed` is a stored incident with another call, priority, address or note.
    void change(Incident changed, bool is_escalation, const CallDetails& details = {});

    /// Appends a note, also to a closed incident. Returns false if the request is a retry.
    bool add_note(const Incident& incident, const std::string& text, const std::string& request_key);

    /// Records another call about the incident. Returns false if the request is a retry.
    bool join_call(Incident incident, const CallDetails& details, const std::string& request_key);

    /// A unit that is on this incident already is skipped, so a retry is harmless.
    void assign(const Incident& incident, const Order& order);

    void release(const Incident& incident, const std::string& code);

    /// Throws NotFound if the unit was not sent to the incident.
    void answer(std::int64_t incident, const std::string& code, Answer answer, Time time);

    /// Chooses the hospital for one unit, or for all ambulances of the incident if `code` is empty.
    void choose_hospital(Incident incident, const std::string& code, const std::optional<Hospital>& hospital);

    /// `outcome` may be empty. Closing a closed incident again only gives it an outcome if it has none.
    void close(Incident incident, const std::string& reason, const std::string& outcome = "");

    /// Corrects the outcome of a closed incident.
    void set_outcome(Incident incident, const std::string& outcome);

private:
    std::vector<Assignment> check(const Incident& incident, const Order& order);
    void send(const Incident& incident, std::vector<Assignment> assignments, const Order& order);
    void divert(const Assignment& assignment, const Incident& to);
    bool save_first_caller(const Incident& incident, const CallDetails& details);
    void append_note(const Incident& incident, const std::string& text, const std::string& request_key = "");
    void tell_units(const Incident& incident);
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
