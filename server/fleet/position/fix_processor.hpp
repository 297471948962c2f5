#pragma once

#include <map>

#include "decode/report.hpp"
#include "fleet/position/clock/clock.hpp"
#include "fleet/position/track_reviser.hpp"

namespace didban::fleet {

enum class FixOutcome {
    no_fix,
    duplicate,
    trusted,
    suspect,
    /// It is stored, but belongs to a device that the unit does not follow.
    other_device,
    /// It is judged and stored by the next settle().
    pending
};

/// Returns the fix in a report that has a position.
Fix fix_of(const decode::Report& report, const JudgedTime& judged);

/// Stores each fix with a verdict. A fix that plainly continues its unit's track is judged at once. Any other
/// waits until the end of the commit, and is then judged together with the fixes around it.
class FixProcessor {
public:
    FixProcessor(FleetRepository& repository, UnitDirectory& directory, EventDetector& events,
                 const Rules& rules)
        : repository_(repository),
          directory_(directory),
          events_(events),
          rules_(rules),
          interference_(repository, directory),
          reviser_(repository, directory, interference_, events, rules) {}

    /// If the outcome is `trusted`, `fix` is left with its real speed.
    FixOutcome take(Unit& unit, Sender& sender, Fix& fix, decode::Doubt doubt, const Arrival& arrival);

    /// The tracker spoke, but gave no position. `fix` has only its time, source and telemetry.
    void take_no_fix(const Unit& unit, Fix fix, bool is_heartbeat, const Arrival& arrival);

    /// Returns the time under which the placement is stored.
    Time place_by_hand(Unit& unit, Position position, Time now);

    /// Judges the stored fixes of the period again, because they have changed hands.
    void review(Unit& unit, Period period, Time now);

    /// Believes the fixes that were held as spoofed at that place. Returns the units concerned.
    std::vector<const Unit*> dismiss_spoofing(Position place, Time now);

    /// Judges and stores the pending fixes. It must be called before each commit.
    Verdicts settle(Time now);

    /// Reads again what another node has changed.
    void reload() { interference_.reload(); }
    void note_all_losses(Time now) { interference_.note_all_losses(now); }

private:
    bool take_repeat(const Unit& unit, Sender& sender, const Fix& fix, const Arrival& arrival);
    void doubt_future_fixes(const Unit& unit, const Fix& fix, const Arrival& arrival);
    std::optional<Quality> plain_verdict(const Unit& unit, const Fix& fix, const Arrival& arrival);
    bool continues_track(const Unit& unit, const Fix& marker, const Fix& fix);
    bool record_doubtful(const Unit& unit, const Fix& fix, bool is_timed, const Arrival& arrival);
    void record_heard(const Unit& unit, const Fix& fix, const Arrival& arrival);
    void defer(const Unit& unit, const Fix& fix, const Arrival& arrival);

    FleetRepository& repository_;
    UnitDirectory& directory_;
    EventDetector& events_;
    const Rules& rules_;
    Interference interference_;
    TrackReviser reviser_;
    std::map<UnitId, Review> pending_;
    Verdicts verdicts_;
};

}  // namespace didban::fleet
