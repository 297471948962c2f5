#pragma once

#include <vector>

#include "fleet/status/status_repository.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// Where a new entry belongs in its unit's log.
struct LogPosition {
    /// True if the log has this message already. Nothing else is set then.
    bool is_duplicate = false;
    Time time;
    /// Stored entries that were moved forward because the clock seemed slow. The new entry shows that they
    /// were only sent late. Each has its corrected time, and they are in order.
    std::vector<StatusEntry> moved_back;
};

/// Decides when status messages happened. The log holds entries that are dated by trackers and entries that
/// are dated by the server, and a wrong order between them gives a wrong status. It judges only from what is
/// stored, so a restart or another node gives the same answer.
class StatusTiming {
public:
    StatusTiming(UnitId unit, FleetRepository& repository, const Standards& standards);

    /// Returns `now`, or the moment after the unit's last entry if that is later.
    Time after_last(Time now) const;

    /// `entry.time` is the time as sent, after any correction of the device's clock.
    LogPosition place(const StatusEntry& entry, const Arrival& arrival) const;

private:
    bool is_duplicate(const StatusEntry& entry, const Arrival& arrival,
                      const std::vector<StatusEntry>& neighbours) const;
    LogPosition place_untimed(const StatusEntry& entry, const Arrival& arrival) const;
    Time before_dispatcher(const StatusEntry& entry, const Arrival& arrival, Time earliest) const;
    Time estimate(const StatusEntry& entry, const Arrival& arrival,
                  const std::vector<StatusEntry>& neighbours) const;
    bool is_breakdown(const StatusEntry& entry) const;
    bool must_precede(const StatusEntry& entry, const StatusEntry& later) const;

    UnitId unit_;
    FleetRepository& repository_;
    StatusRepository& log_;
    const Standards& standards_;
    StatusEntry last_;
};

}  // namespace didban::fleet
