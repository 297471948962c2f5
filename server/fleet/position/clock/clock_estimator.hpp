#pragma once

#include <optional>
#include <string>
#include <vector>

#include "util/time.hpp"

namespace didban::fleet {

/// Estimates how far a device's clock is ahead, from the times of its live reports and of their arrival.
///
/// A report is only ever delayed, so the reports that seem least delayed show the clock. A backlog seems to
/// have another delay with each report, so it never gives an estimate.
class ClockEstimator {
public:
    /// Returns the seconds that the clock is ahead once that has been steady for a minute, and nothing
    /// before. A difference that a slow link explains counts as zero.
    std::optional<std::int32_t> add(Time sent, Time received);

private:
    Duration ahead_{};
    Time first_arrival_;
    Time last_arrival_;
    int samples_ = 0;
    /// The arrivals in a row that seemed more delayed than `ahead_` allows.
    int misses_ = 0;
};

/// Each device's canonical identifier, with its estimator.
using ClockEstimators = std::vector<std::pair<std::string, ClockEstimator>>;

/// A fix may be dated this far ahead of its arrival before its clock counts as wrong.
inline constexpr Duration harmless_clock_lead = std::chrono::seconds(20);

}  // namespace didban::fleet
