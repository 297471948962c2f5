#pragma once

#include <map>
#include <vector>

#include "fleet/position/fix.hpp"

namespace didban::store {

class Database;

/// What retention needs of the store. The calls that remove belong inside Store::write().
class RetentionRepository {
public:
    explicit RetentionRepository(Database& database) : database_(database) {}

    /// UTC days before the cutoff, in order.
    std::vector<Period> days_with_fixes(Time cutoff);
    std::vector<Period> days_with_events(Time cutoff);

    /// When units were on incidents around that day, with a margin.
    std::multimap<fleet::UnitId, Period> incident_periods(Period day);

    std::int64_t last_event(Period day);

    /// Of those up to `last_id`. False when none was left.
    bool remove_some_events(Period day, std::int64_t last_id);

    std::vector<fleet::UnitId> units_with_statuses_before(Time cutoff);

    /// The one that held at the cutoff stays, and so do those of incidents, but without their radio codes.
    void remove_statuses(fleet::UnitId unit, Time cutoff);

private:
    Database& database_;
};

}  // namespace didban::store
