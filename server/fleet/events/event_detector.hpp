#pragma once

#include <vector>

#include "fleet/events/geofences.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// A unit's code, which reads left to right in both languages.
Bilingual code_phrase(const std::string& code);

/// An event of one unit. `what` follows the unit's code to make the message.
Event unit_event(const Unit& unit, Time time, std::string_view kind, const Bilingual& what,
                 const std::optional<Position>& position);

/// Turns what a unit does into events. Each begins or ends a stored condition, so none is repeated.
class EventDetector {
public:
    EventDetector(FleetRepository& repository, registry::AssetStore& assets, const Rules& rules)
        : repository_(repository), rules_(rules), geofences_(assets, rules) {}

    /// The unit's marker has moved from `previous` to a trusted fix.
    void moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix, const Arrival& arrival);

    bool is_at_hospital(Position point);

    void heard(Unit& unit, Time now);
    void went_silent(Unit& unit, Time time);

private:
    void leave_geofences(Unit& unit, const Fix& fix, bool announce);
    void enter(Unit& unit, const Geofence& geofence, const std::optional<Fix>& previous, const Fix& fix,
               bool announce);
    void check_speed(Unit& unit, const Fix& fix);
    std::optional<Position> position_of(const Unit& unit);

    FleetRepository& repository_;
    const Rules& rules_;
    Geofences geofences_;
    std::vector<const Geofence*> here_;
};

}  // namespace didban::fleet
