#pragma once

#include "decode/report.hpp"
#include "fleet/events/event_detector.hpp"
#include "fleet/position/fix_processor.hpp"
#include "fleet/region.hpp"
#include "fleet/unit_directory.hpp"

namespace didban::fleet {

/// Turns reports into fixes, statuses and events. It caches what it has read from the repository and the
/// assets, so it must be made anew when either has changed behind it.
class Fleet {
public:
    /// What a report changed. The caller passes this on to the missions.
    struct Result {
        FixOutcome outcome = FixOutcome::no_fix;
        /// Null for a vessel that is not a unit.
        const Unit* unit = nullptr;
        /// The fix with its real speed, when the outcome is `trusted`. Otherwise it is as it was read.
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

    /// Puts a unit where a dispatcher says that it is, until a trusted fix moves it. Returns null if there is
    /// no such unit.
    const Unit* place_by_hand(const std::string& id, Position position, Time now);

    /// Judges the stored fixes of a unit or a device again, because a binding or the unit's kind has changed.
    void review(const std::string& code, Period period, Time now);

    /// Declares the spoofing at that place a false alarm. Returns the units whose fixes are now believed.
    std::vector<const Unit*> dismiss_spoofing(Position place, Time now) {
        return fixes_.dismiss_spoofing(place, now);
    }

    void restore_clock_estimators(const ClockEstimators& estimators) {
        directory_.restore_clock_estimators(estimators);
    }

    const UnitDirectory& directory() const { return directory_; }
    const Unit* find(const std::string& id, Time now) { return directory_.find(id, now); }
    bool take_limit_reached() { return directory_.take_limit_reached(); }
    const Unit& unit(UnitId id) { return directory_.unit(id); }
    std::vector<std::string> names_of(const Unit& unit, Time now) { return directory_.names_of(unit, now); }
    bool is_at_hospital(Position point) { return event_detector_.is_at_hospital(point); }
    std::optional<Position> station_of(const Unit& unit) const { return event_detector_.station_of(unit); }

    /// A unit is only blamed for silence since `listening_since`.
    void notice_silence(Time now, Time listening_since, const Share& share = {});

    /// Takes in what another node has changed.
    void update(const UnitRecord& record) { directory_.update(record); }
    void reload_disturbances() { fixes_.reload(); }

    /// Starts to load the state of the senders of a few dozen messages into the processor's cache. A large
    /// fleet does not fit there, and waiting for each unit's memory in turn is the largest cost of a fix.
    void prefetch(std::span<const decode::Decoded> messages);

    /// Adds the units that take() may change for this report. Returns false if it may also make a new one.
    bool find_units(const decode::Report& report, Time received, std::vector<UnitId>& units);

    /// Judges the fixes that are still pending. It must be called before each commit.
    Verdicts settle(Time now);

private:
    /// A report with an alarm, whose fix has no verdict yet.
    struct PendingAlarm {
        decode::Report report;
        Arrival arrival;
        const Unit* unit = nullptr;
        Fix fix;
    };

    Result take_report(const decode::Report& report, const Arrival& arrival);
    bool is_foreign_vessel(const decode::Report& report, Time received);
    void take_foreign_vessel(const decode::Report& report, const Arrival& arrival);

    FleetRepository& repository_;
    const Standards& standards_;
    const Rules& rules_;
    UnitDirectory directory_;
    EventDetector event_detector_;
    FixProcessor fixes_;
    std::vector<PendingAlarm> pending_alarms_;
    std::vector<const Sender*> prefetched_;
    std::size_t vessel_reports_ = 0;
};

}  // namespace didban::fleet
