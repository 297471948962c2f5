#pragma once

#include "fleet/unit_directory.hpp"

namespace didban::fleet {

struct JudgedTime {
    Time time;
    Quality quality = Quality::good;
    /// The seconds that were taken off the time as sent.
    std::int32_t ahead_s = 0;
};

/// The stored estimates of how many seconds a device's clock is ahead.
struct ClockOffsets {
    std::int32_t present_s = 0;
    /// A report that comes a second time may have been stored under this one.
    std::int32_t earlier_s = 0;

    bool operator==(const ClockOffsets&) const = default;
};

ClockOffsets clock_offsets_of(const Sender& sender);

/// Returns the time to give a report that has none. Reports that arrive together are put a millisecond apart,
/// so that they keep their order.
Time next_assigned_time(Time received, Time last_assigned);

/// Returns when a report was made, and whether that can be believed.
JudgedTime judge_time(const std::optional<Time>& sent, const Arrival& arrival, Sender& sender);

/// Like judge_time(), for a fix that the tracker itself has just sent. It also learns from the fix about the
/// device's clock, and stores an event when it finds the clock wrong. `sender` has its own entry.
JudgedTime follow_clock(Time sent, const Arrival& arrival, Sender& sender, FleetRepository& repository);

}  // namespace didban::fleet
