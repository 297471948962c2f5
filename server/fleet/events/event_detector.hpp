#pragma once

#include <span>

#include "fleet/events/movement_rules.hpp"

namespace didban::fleet {

/// Returns a unit's code so that it reads left to right in both languages.
Bilingual code_phrase(const std::string& code);

/// Returns an event of one unit. `what` follows the unit's code to make the message.
Event unit_event(const Unit& unit, Time time, std::string_view kind, const Bilingual& what,
                 const std::optional<Position>& position);

/// A stretch of a unit's track in which some fixes were added or taken out.
struct TrackRevision {
    /// In order. It begins well before the change, so that it shows where the unit was then.
    std::span<const Fix> track;
    /// The events of this period are worked out again.
    Period changed;
    /// True if the track goes up to the unit's marker.
    bool reaches_present = false;
};

/// Stores the events of what a unit does. Each begins or ends a stored condition, so none is repeated.
class EventDetector {
public:
    EventDetector(FleetRepository& repository, registry::AssetStore& assets, const Rules& rules)
        : repository_(repository), movement_(assets, rules) {}

    /// The unit's marker has moved from `previous` to a trusted fix.
    void moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix, const Arrival& arrival);

    /// Makes the stored events agree with the revised track. An event that still holds keeps its id, though
    /// its time may move. One that does not is withdrawn. New ones are added only if the arrival is news.
    void revise(Unit& unit, TrackRevision revision, const Arrival& arrival);

    bool is_at_hospital(Position point) { return movement_.is_at_hospital(point); }
    std::optional<Position> station_of(const Unit& unit) const { return movement_.station_of(unit); }

    void heard(Unit& unit, Time now);
    void went_silent(Unit& unit, Time time);

private:
    std::vector<Event> replay(Unit& copy, TrackRevision& revision);
    void reconcile(std::vector<Event> found, std::vector<Event> stored, const Arrival& arrival);
    void add(Event event, const Arrival& arrival);
    std::optional<Position> position_of(const Unit& unit);

    FleetRepository& repository_;
    MovementRules movement_;
};

}  // namespace didban::fleet
