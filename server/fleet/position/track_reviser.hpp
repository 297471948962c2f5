#pragma once

#include "fleet/events/event_detector.hpp"
#include "fleet/position/interference/interference.hpp"
#include "fleet/position/judging/device_choice.hpp"
#include "fleet/position/judging/track_judge.hpp"

namespace didban::fleet {

/// A fix that has become part of its unit's track, with its real speed.
struct TrustedFix {
    const Unit* unit = nullptr;
    Fix fix;
};

/// What revising some tracks has changed, for the counters and for the missions.
struct Verdicts {
    /// How many of the new fixes are suspect.
    std::size_t suspect = 0;
    std::vector<TrustedFix> trusted;
};

/// What is to be judged for one unit.
struct Review {
    /// The fixes around this period are judged again.
    Period period;
    /// Fixes within the period that are not stored yet, in order.
    std::vector<Fix> new_fixes;
    Arrival arrival;
    /// False if the unit has reported something since, such as a lost fix, that stays its latest news.
    bool is_latest_news = true;
};

/// Returns at most the last `count` fixes before `time` that placed the unit, in order.
std::vector<Fix> placing_fixes_before(FleetRepository& repository, UnitId unit, Time time, std::size_t count);

/// Returns the condition that a unit has while that device is somewhere else.
std::string apart_condition(UnitId device);

/// Judges a stretch of a unit's fixes as a whole, and stores whatever verdicts, conditions and events that
/// changes.
class TrackReviser {
public:
    TrackReviser(FleetRepository& repository, UnitDirectory& directory, Interference& interference,
                 EventDetector& events, const Rules& rules)
        : repository_(repository),
          directory_(directory),
          interference_(interference),
          events_(events),
          rules_(rules) {}

    /// If the fixes reveal spoofing, the tracks of the other units concerned are revised too.
    void revise(Unit& unit, const Review& review, Verdicts& verdicts);

private:
    struct Window;

    Window read_window(const Unit& unit, const Review& review);
    void judge(const Unit& unit, Window& window);
    void store_verdicts(const Unit& unit, const Review& review, const Window& window, Verdicts& verdicts);
    void store_latest_news(const Unit& unit, const Review& review, const Window& window);
    void store_conditions(Unit& unit, const Review& review, const Window& window);
    void revise_events(Unit& unit, const Review& review, const Window& window);

    FleetRepository& repository_;
    UnitDirectory& directory_;
    Interference& interference_;
    EventDetector& events_;
    const Rules& rules_;
};

}  // namespace didban::fleet
