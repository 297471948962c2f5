#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>

#include "dispatch/incidents/incident.hpp"
#include "fleet/rules.hpp"
#include "fleet/unit.hpp"

namespace didban::dispatch {

/// Turns a unit's fixes into the gps_ signals of the table of transitions. The table then decides whether
/// they change the status. A signal is given only when it differs from the last, so that most fixes cost no
/// query.
class StatusInference {
public:
    explicit StatusInference(const fleet::Rules& rules) : rules_(rules) {}

    /// Returns the signal for the unit's newest fix, or an empty string if there is nothing new. `mission` is
    /// null for a unit that is on no incident.
    std::string_view observe(const fleet::Unit& unit, const fleet::Fix& fix, const Assignment* mission);

    /// `marker` is where the unit was when it was sent.
    void start_mission(fleet::UnitId unit, const std::optional<fleet::Fix>& marker);

    /// The signal gps_on_scene was given for a fix that may not be the newest.
    void note_arrival(fleet::UnitId unit);

    /// Makes the next fix give its signal even if it is the same as the last, because the status has changed.
    void check_again(fleet::UnitId unit);

    /// These remember that the unit's status is not unknown, so that its earlier fixes cost no query.
    void note_status(fleet::UnitId unit) { units_[unit].has_status = true; }
    bool has_status(fleet::UnitId unit) { return units_[unit].has_status; }

    void forget(fleet::UnitId unit) { units_.erase(unit); }

private:
    struct Memory {
        std::string_view last_signal;
        /// Where the unit stood at the start of its mission.
        std::optional<Position> start;
        bool has_status = false;
    };

    std::string_view signal_on_mission(const fleet::Unit& unit, const fleet::Fix& fix,
                                       const Assignment& mission, Memory& memory) const;

    const fleet::Rules& rules_;
    std::unordered_map<fleet::UnitId, Memory> units_;
};

}  // namespace didban::dispatch
