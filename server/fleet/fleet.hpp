#pragma once

#include "decode/report.hpp"
#include "fleet/clock.hpp"
#include "fleet/interference.hpp"
#include "fleet/roster.hpp"
#include "fleet/watch.hpp"

namespace didban {

/// Turns reports into fixes, statuses and events. It caches what it has read from the ledger and the assets,
/// so it must be made anew when either has changed behind it.
class Fleet {
public:
    enum class Outcome { no_fix, duplicate, trusted, suspect };

    Fleet(Ledger& ledger, AssetStore& assets, const Standards& standards, const Rules& rules);

    /// Throws InputError for a report that it cannot use, and stays usable.
    Outcome take(const Report& report, const Arrival& arrival);

    /// Puts a unit where a dispatcher says that it is, until a trusted fix moves it. Null if there is no such
    /// unit.
    const Unit* place_by_hand(const std::string& id, Position position, Time now);

    /// A unit is only blamed for silence since `listening_since`.
    void notice_silence(Time now, Time listening_since);

    /// Call before each commit.
    void save(Time now) { interference_.save(now); }

private:
    void check_clock(Unit& unit, JudgedTime& judged, const Arrival& arrival);
    void take_no_fix(const Unit& unit, const JudgedTime& judged, const Arrival& arrival);
    Outcome take_fix(Unit& unit, Fix fix, const Report& report, const Arrival& arrival);
    Quality judge_movement(Unit& unit, const Fix& fix, const std::vector<Fix>& around, Duration leeway,
                           const Arrival& arrival);

    Ledger& ledger_;
    const Standards& standards_;
    const Rules& rules_;
    Roster roster_;
    Interference interference_;
    Watch watch_;
};

}  // namespace didban
