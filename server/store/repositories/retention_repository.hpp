#pragma once

#include <map>
#include <vector>

#include "fleet/position/fix.hpp"

namespace didban::store {

/// A UTC day of the sealed history. A segment that is added or rewritten changes its two numbers.
struct StoredDay {
    Period period;
    std::int64_t segments = 0;
    std::int64_t sum_of_ids = 0;
};

class Database;

/// Finds and deletes old history for retention. The calls that delete belong inside Store::write().
class RetentionRepository {
public:
    explicit RetentionRepository(Database& database) : database_(database) {}

    /// Each returns the UTC days before the cutoff that have such rows, in order.
    std::vector<StoredDay> days_with_fixes(Time cutoff);
    std::vector<Period> days_with_events(Time cutoff);

    /// Returns the periods in which units were on incidents around that day, with a margin at both ends.
    std::multimap<fleet::UnitId, Period> incident_periods(Period day);

    std::int64_t last_event(Period day);

    /// Deletes a batch of the day's events whose id is at most `last_id`. Returns false when none was left.
    bool remove_some_events(Period day, std::int64_t last_id);

    std::vector<fleet::UnitId> units_with_statuses_before(Time cutoff);

    /// Deletes the unit's statuses before the cutoff. The status that held at the cutoff stays, and so do
    /// those during incidents, but their radio codes are erased.
    void remove_statuses(fleet::UnitId unit, Time cutoff);

    /// Returns the incidents that were closed before the cutoff, and still have callers or notes.
    std::vector<std::int64_t> incidents_with_call_records(Time cutoff);
    void remove_call_record(std::int64_t incident);

private:
    Database& database_;
};

}  // namespace didban::store
