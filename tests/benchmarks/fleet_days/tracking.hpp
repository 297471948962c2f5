#pragma once

#include <functional>

#include "fleet_day.hpp"

namespace didban::bench {

/// What the map shows of a unit.
struct Marker {
    Position position;
    double age_s = 0;
    bool is_trusted = false;
    bool is_stale = false;
};

struct DayResult {
    /// The seconds at which interference alerts were raised.
    std::vector<int> alerts;
    /// The length of each vehicle's track at the end of the day.
    std::vector<double> metres;
};

/// Gives a day's reports to Didban's rules on a new store, with default settings, a second at a time. Every
/// five seconds `look` gets each marker.
DayResult track_day(const FleetDay& day,
                    const std::function<void(int second, std::size_t vehicle, const Marker&)>& look);

}  // namespace didban::bench
