#pragma once

#include <optional>

#include "fleet/position/fix.hpp"

namespace didban::fleet {

/// Whether a line joins two consecutive trusted fixes.
inline bool joins(const Fix& earlier, const Fix& later, Duration longest_gap) {
    return later.time - earlier.time <= longest_gap && later.quality != Quality::recovered;
}

/// Adds up a line of trusted fixes, leaving out the wandering of a receiver that stands still.
class Odometer {
public:
    /// The metres gained by this fix.
    double advance(const Fix& fix);

private:
    std::optional<Position> counted_to_;
};

}  // namespace didban::fleet
