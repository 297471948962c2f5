#pragma once

#include "fleet/unit_directory.hpp"

namespace didban::fleet {

struct JudgedTime {
    Time time;
    Quality quality = Quality::good;
};

/// When a report was made, and whether that can be believed.
JudgedTime judge_time(const std::optional<Time>& sent, const Arrival& arrival, Sender& sender);

/// Whether a time is near enough to its arrival to show that the tracker's clock is right.
bool is_timely(Time time, const Arrival& arrival);

}  // namespace didban::fleet
