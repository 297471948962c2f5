#pragma once

#include <utility>
#include <vector>

#include "fleet/status/status.hpp"

namespace didban::fleet {

/// Stores the status logs. No call reads more entries as a unit's history grows. Every call belongs to the
/// caller's transaction.
class StatusRepository {
public:
    virtual ~StatusRepository() = default;

    /// Returns the unit's last entry before `time`, or an entry with id 0 and an unknown status.
    virtual StatusEntry last_before(UnitId unit, Time time) = 0;

    /// Returns the first `limit` entries at or after `from`, in order.
    virtual std::vector<StatusEntry> entries_from(UnitId unit, Time from, std::size_t limit) = 0;

    /// Returns the entries in the period that changed the state, in order.
    virtual std::vector<StatusEntry> changes(UnitId unit, Period period) = 0;

    /// Returns the entries of one source that are nearest to `sent` by their time as sent, in that order.
    /// There are up to `count` at or before it, and up to `count` after it. Without `sent`, it returns the
    /// latest entries that had no time.
    virtual std::vector<StatusEntry> sent_around(UnitId unit, StatusSource source, std::optional<Time> sent,
                                                 std::size_t count) = 0;

    /// Adds the entry, or replaces the one with its id.
    virtual void save(UnitId unit, const StatusEntry& entry) = 0;

    /// Returns the periods in which a binding has moved entries into a unit's log, and forgets them.
    virtual std::vector<std::pair<UnitId, Period>> take_moved() = 0;
};

}  // namespace didban::fleet
