#pragma once

#include "fleet/position/judging/fix_sequence.hpp"

namespace didban::fleet {

/// How the track of one device ends.
struct TrackEnd {
    /// True while the next few fixes may still change a verdict.
    bool is_open = false;
    /// The time of the last fix, if it is believed but too doubtful to cause events until another one
    /// confirms it.
    std::optional<Time> unconfirmed;
    /// The jump to the place where the device now says that it is, if there was one. Its unit is not filled
    /// in.
    std::optional<Disturbance> jump;
};

/// Weighs the competing places in the fixes of one device, and sets the quality of each fix.
///
/// The fixes are in order of time, and each is revisable or a placement by hand. The first `settled` of them
/// are the last ones that were believed before the period in question. The result depends only on the fixes,
/// and not on the order in which they arrived.
TrackEnd judge_track(std::span<Fix* const> fixes, std::size_t settled,
                     std::span<const Disturbance> disturbances, Mobility mobility, const Rules& rules);

}  // namespace didban::fleet
