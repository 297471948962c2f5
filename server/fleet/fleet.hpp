#pragma once

#include "decode/report.hpp"
#include "fleet/clock.hpp"
#include "fleet/interference.hpp"
#include "fleet/region.hpp"
#include "fleet/roster.hpp"
#include "fleet/watch.hpp"

namespace didban {

/// Hears of what the fleet has just stored.
class Follower {
public:
    virtual ~Follower() = default;

    virtual void status_changed(const Unit& unit, Time now) = 0;
    virtual void fix_trusted(const Unit& unit, const Fix& fix) = 0;
};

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

    /// On a dispatcher's word, which the follower is not told of. Returns the time that it is stored under:
    /// the start of this second, so that it comes before a reply that is dated in whole seconds, unless the
    /// unit has said something later.
    Time set_status(const Unit& unit, const std::string& status, Time now);

    void set_follower(Follower& follower) { follower_ = &follower; }

    const Unit* find(const std::string& id, Time now) { return roster_.find(id, now); }
    const Unit& unit(UnitId id) { return roster_.unit(id); }
    std::vector<std::string> names_of(const Unit& unit, Time now) { return roster_.names_of(unit, now); }
    bool is_at_hospital(Position point) { return watch_.is_at_hospital(point); }

    /// A unit is only blamed for silence since `listening_since`.
    void notice_silence(Time now, Time listening_since, const Share& share = {});

    /// Takes in what another node has changed.
    void update(const UnitRecord& record) { roster_.update(record); }
    void reload_disturbances() { interference_.reload(); }

    /// Throws like take().
    const std::string& key_of(const std::string& id) { return roster_.sender(id).key; }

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
    std::size_t vessel_reports_ = 0;
    Follower* follower_ = nullptr;
};

}  // namespace didban
