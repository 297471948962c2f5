#pragma once

#include <optional>
#include <string>

#include "fleet/status/radio.hpp"
#include "fleet/status/status_repository.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// Who said a status, and when.
struct StatusOrigin {
    StatusSource source = StatusSource::tracker;
    /// The device that sent it, in the same form as Fix::source.
    UnitId device = 0;
    /// The time in the message, if it had one.
    std::optional<Time> sent;
    /// The same time after any correction of the device's clock.
    Time corrected;
    Arrival arrival;
};

/// One unit's log of statuses. Each entry is put in its place in time, and the states after it are worked out
/// again, so the result does not depend on the order in which messages arrive.
class StatusLog {
public:
    StatusLog(const Unit& unit, FleetRepository& repository, const Standards& standards);

    /// Stores what a person said, and raises its events. Returns the time from which the unit's state has
    /// changed, or nothing if it has not.
    std::optional<Time> take(const StatusMessage& message, const StatusOrigin& origin);

    /// These record that the unit was sent to an incident or taken off it, and return the entry's time.
    Time add_dispatch(Time now);
    Time add_release(Time now);

    /// Records what GPS shows, as one of the table's gps_ signals. Nothing is stored if the status stays the
    /// same. Returns the entry's time if one was stored.
    std::optional<Time> add_observation(std::string_view signal, Time time);

    /// Works out the states in the period again, and those after it for as long as they change.
    void replay(Period period);

    StatusEntry last() const;

private:
    /// Stores a new entry with its state, and returns the entry before it.
    StatusEntry insert(StatusEntry& entry);
    void raise_events(const StatusEntry& entry, const StatusEntry& previous);

    const Unit& unit_;
    FleetRepository& repository_;
    StatusRepository& log_;
    const Standards& standards_;
};

}  // namespace didban::fleet
