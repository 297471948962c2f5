#pragma once

#include <optional>

#include "fleet/position/fix.hpp"

namespace didban::fleet {

/// One line of the journal. With Quality::no_fix it holds no fix, only its flags.
struct JournalEntry {
    UnitId unit = 0;
    Fix fix;
    /// The tracker itself spoke just now, rather than a retained message, a file or a second thought.
    bool heard = false;
    /// The latest word on the unit's receiver, rather than a late fix.
    bool current = false;
};

/// Where a unit was last seen, and how far that can be believed.
struct LastPosition {
    /// The latest fix that is not suspect.
    std::optional<Fix> marker;
    /// No fix of the unit is later than this, so a later one cannot be a duplicate.
    Time newest = earliest_time;
    std::optional<Time> heard;
    /// The quality of the latest word.
    Quality doubt = Quality::good;

    bool operator==(const LastPosition&) const = default;

    /// Returns false if nothing has come from the unit, or if it was forgotten since.
    bool is_known() const { return marker || heard || doubt != Quality::good; }

    void see(const Fix& fix) {
        newest = std::max(newest, fix.time);
        if (!is_suspect(fix.quality) && (!marker || fix.time >= marker->time)) {
            marker = fix;
        }
    }
};

}  // namespace didban::fleet
