#pragma once

#include <vector>

#include "fleet/places.hpp"
#include "fleet/unit.hpp"

namespace didban {

/// A unit's code, which reads left to right in both languages.
Bilingual code_phrase(const std::string& code);

/// An event of one unit. `what` follows the unit's code to make the message.
Event unit_event(const Unit& unit, Time time, std::string_view kind, const Bilingual& what,
                 const std::optional<Position>& position);

/// Turns what a unit does into events. Each begins or ends a stored condition, so none is repeated.
class Watch {
public:
    Watch(Ledger& ledger, AssetStore& assets, const Rules& rules)
        : ledger_(ledger), rules_(rules), places_(assets, rules) {}

    /// The unit's marker has moved from `previous` to a trusted fix.
    void moved(Unit& unit, const std::optional<Fix>& previous, const Fix& fix, const Arrival& arrival);

    bool is_at_hospital(Position point);

    void heard(Unit& unit, Time now);
    void went_silent(Unit& unit, Time time);

private:
    void leave_places(Unit& unit, const Fix& fix, bool announce);
    void enter(Unit& unit, const Place& place, const std::optional<Fix>& previous, const Fix& fix,
               bool announce);
    void check_speed(Unit& unit, const Fix& fix);
    std::optional<Position> position_of(const Unit& unit);

    Ledger& ledger_;
    const Rules& rules_;
    Places places_;
    std::vector<const Place*> here_;
};

}  // namespace didban
