#pragma once

#include "fleet/events/geofences.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// What one fix means for a unit's geofences and its speed.
struct MovementChanges {
    /// The conditions that begin (true) or end (false).
    std::vector<std::pair<std::string, bool>> conditions;
    std::vector<Event> events;
};

/// Decides when a unit enters or leaves a geofence, and when it is speeding. It stores nothing, so it serves
/// both for a live fix and for replaying a revised track.
class MovementRules {
public:
    MovementRules(registry::AssetStore& assets, const Rules& rules)
        : rules_(rules), geofences_(assets, rules) {}

    /// The result is valid until the next call. A unit with no previous fix enters and leaves nothing, but
    /// gets its conditions.
    const MovementChanges& apply(const Unit& unit, const std::optional<Fix>& previous, const Fix& fix);

    bool is_at_hospital(Position point);

    /// Returns nothing if the unit has no station with a position.
    std::optional<Position> station_of(const Unit& unit) const;

    /// True for the kinds of event that apply() gives.
    static bool gives(std::string_view kind);

private:
    void leave_geofences(const Unit& unit, const Fix& fix, bool has_previous);
    void enter(const Unit& unit, const Geofence& geofence, const std::optional<Fix>& previous,
               const Fix& fix);
    void check_speed(const Unit& unit, const Fix& fix);

    const Rules& rules_;
    Geofences geofences_;
    std::vector<const Geofence*> here_;
    MovementChanges changes_;
};

}  // namespace didban::fleet
