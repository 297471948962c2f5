#pragma once

#include <optional>

#include "fleet/position/fix.hpp"

namespace didban::fleet {

/// True if a line joins two consecutive trusted fixes.
inline bool joins(const Fix& earlier, const Fix& later, Duration longest_gap) {
    const Duration gap = later.time - earlier.time;
    const bool is_bridged = later.quality == Quality::bridged && gap <= longest_tunnel;
    return (gap <= longest_gap || is_bridged) && later.quality != Quality::recovered;
}

/// Adds up a line of trusted fixes, leaving out the wandering of a receiver that stands still.
class Odometer {
public:
    /// Returns the metres gained by this fix.
    double advance(const Fix& fix);

private:
    /// Adds the position to the mean in `centre_`.
    void stay(Position position);

    std::optional<Position> counted_to_;
    /// The mean of the fixes since the unit stopped. One fix is too noisy to measure the next ones from.
    Position centre_;
    Time counted_at_;
    bool is_under_way_ = false;
    int standing_fixes_ = 1;
};

}  // namespace didban::fleet
