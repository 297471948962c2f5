#pragma once

#include "dispatch/incident.hpp"
#include "store/database.hpp"

namespace didban {

class SqlIncidents final : public IncidentStore {
public:
    /// `on_assignment` hears of the unit of each that is saved.
    SqlIncidents(Database& database, std::function<void(UnitId)> on_assignment)
        : database_(database), on_assignment_(std::move(on_assignment)) {}

    std::optional<Incident> find(std::int64_t id) override;
    void for_each(Period period, std::int64_t first_id, bool only_open,
                  const std::function<void(const Incident&)>& take) override;
    std::optional<std::pair<std::int64_t, std::int64_t>> find_request(const RequestMark& mark,
                                                                      Time since) override;
    std::int64_t add(const Incident& incident, const RequestMark& mark, Time now) override;
    void update(const Incident& incident) override;
    void save(Assignment& assignment) override;
    std::vector<Assignment> assignments_since(Time since) override;
    std::vector<Assignment> assignments_of(UnitId unit, Time since) override;
    void add_deed(std::int64_t incident, const Deed& deed) override;
    std::vector<Deed> deeds(std::int64_t incident) override;
    void post(const std::string& topic, const std::string& payload) override;

    /// Ends a transaction, and tells whether it changed any incident.
    bool take_changed() { return std::exchange(is_changed_, false); }

private:
    Incident read_incident(const Query& row);

    Database& database_;
    std::function<void(UnitId)> on_assignment_;
    bool is_changed_ = false;
};

}  // namespace didban
