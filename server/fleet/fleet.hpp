#pragma once

#include "decode/report.hpp"
#include "fleet/events/event_detector.hpp"
#include "fleet/position/clock.hpp"
#include "fleet/position/interference.hpp"
#include "fleet/region.hpp"
#include "fleet/unit_directory.hpp"

namespace didban::fleet {

/// Turns reports into fixes, statuses and events. It caches what it has read from the ledger and the assets,
/// so it must be made anew when either has changed behind it.
class Fleet {
public:
    enum class Outcome { no_fix, duplicate, trusted, suspect };

    /// What a report changed. The caller passes this on to the missions.
    struct Result {
        Outcome outcome = Outcome::no_fix;
        /// Null for a vessel that is not a unit.
        const Unit* unit = nullptr;
        /// The stored fix, when the outcome is `trusted`.
        Fix fix;
        /// Set if a status message changed the unit's log, to the earliest time that it changed.
        std::optional<Time> status_changed_from;
        /// What could not be read in a status message. The rest of it was stored.
        std::string problems;
    };

    Fleet(FleetRepository& repository, registry::AssetStore& assets, const Standards& standards,
          const Rules& rules);

    /// Throws InputError for a report that it cannot use, and stays usable.
    Result take(const decode::Report& report, const Arrival& arrival);

    /// Puts a unit where a dispatcher says that it is, until a trusted fix moves it. Null if there is no such
    /// unit.
    const Unit* place_by_hand(const std::string& id, Position position, Time now);

    const UnitDirectory& directory() const { return directory_; }
    const Unit* find(const std::string& id, Time now) { return directory_.find(id, now); }
    bool take_limit_reached() { return directory_.take_limit_reached(); }
    const Unit& unit(UnitId id) { return directory_.unit(id); }
    std::vector<std::string> names_of(const Unit& unit, Time now) { return directory_.names_of(unit, now); }
    bool is_at_hospital(Position point) { return event_detector_.is_at_hospital(point); }

    /// A unit is only blamed for silence since `listening_since`.
    void notice_silence(Time now, Time listening_since, const Share& share = {});

    /// Takes in what another node has changed.
    void update(const UnitRecord& record) { directory_.update(record); }
    void reload_disturbances() { interference_.reload(); }

    /// Throws like take().
    const std::string& key_of(const std::string& id) { return directory_.sender(id).key; }

    /// Call before each commit.
    void save(Time now) { interference_.save(now); }

private:
    Result take_report(const decode::Report& report, const Arrival& arrival);
    void check_clock(Unit& unit, JudgedTime& judged, const Arrival& arrival);
    void take_no_fix(const Unit& unit, const JudgedTime& judged, const Arrival& arrival);
    Outcome take_fix(Unit& unit, Fix& fix, const decode::Report& report, const Arrival& arrival);
    Quality judge_movement(Unit& unit, const Fix& fix, const std::vector<Fix>& around, Duration leeway,
                           const Arrival& arrival);

    FleetRepository& repository_;
    const Standards& standards_;
    const Rules& rules_;
    UnitDirectory directory_;
    Interference interference_;
    EventDetector event_detector_;
    std::size_t vessel_reports_ = 0;
};

}  // namespace didban::fleet
