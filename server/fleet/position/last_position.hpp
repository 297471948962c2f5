#pragma once

#include "fleet/position/fix.hpp"

namespace didban::fleet {

/// One entry of the journal. With Quality::no_fix it holds no fix, but only its flags and its telemetry.
struct JournalEntry {
    UnitId unit = 0;
    Fix fix;
    /// True if the tracker itself has just spoken. It is false for a retained message, a file or a revised
    /// verdict.
    bool heard = false;
    /// True if this is the latest news of the unit's receiver. It is false for a late fix.
    bool current = false;

    /// The telemetry of a late fix is out of date.
    bool has_latest_telemetry() const { return current || fix.quality == Quality::no_fix; }
};

/// Where a unit was last seen, and how far that can be believed.
struct LastPosition {
    /// The latest fix of the unit's track, or a later placement by hand.
    std::optional<Fix> marker;
    /// No fix of the unit is later than this, so a later one cannot be a duplicate.
    Time newest = earliest_time;
    std::optional<Time> heard;
    /// The quality of the latest report.
    Quality doubt = Quality::good;
    /// The latest values that were sent, with or without a position.
    Telemetry telemetry;

    bool operator==(const LastPosition&) const = default;

    /// Returns false if nothing has come from the unit, or if it was forgotten since.
    bool is_known() const { return marker || heard || doubt != Quality::good; }

    void see(const Fix& fix) {
        newest = std::max(newest, fix.time);
        if (places_unit(fix.quality) && (!marker || fix.time >= marker->time)) {
            marker = fix;
        }
    }
};

}  // namespace didban::fleet
