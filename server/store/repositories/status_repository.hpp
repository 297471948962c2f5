#pragma once

#include <functional>

#include "fleet/status/status_repository.hpp"
#include "store/database.hpp"

namespace didban::store {

/// Returns the last entry before the period, if there is one, and the entries in the period, in order.
std::vector<fleet::StatusEntry> read_statuses(Database& database, fleet::UnitId unit, Period period);

class SqlStatusRepository final : public fleet::StatusRepository {
public:
    /// `on_change` is called with each unit whose log is written to.
    SqlStatusRepository(Database& database, std::function<void(fleet::UnitId)> on_change)
        : database_(database), on_change_(std::move(on_change)) {}

    fleet::StatusEntry last_before(fleet::UnitId unit, Time time) override;
    std::vector<fleet::StatusEntry> entries_from(fleet::UnitId unit, Time from, std::size_t limit) override;
    std::vector<fleet::StatusEntry> changes(fleet::UnitId unit, Period period) override;
    std::vector<fleet::StatusEntry> sent_around(fleet::UnitId unit, fleet::StatusSource source,
                                                std::optional<Time> sent, std::size_t count) override;
    void save(fleet::UnitId unit, const fleet::StatusEntry& entry) override;
    std::vector<std::pair<fleet::UnitId, Period>> take_moved() override;

private:
    Database& database_;
    std::function<void(fleet::UnitId)> on_change_;
};

}  // namespace didban::store
