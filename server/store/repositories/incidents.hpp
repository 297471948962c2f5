#pragma once

#include "dispatch/incidents/incident.hpp"
#include "store/database.hpp"

namespace didban::store {

class SqlIncidents final : public dispatch::IncidentStore {
public:
    /// `on_assignment` is called with the unit of each assignment that is saved.
    SqlIncidents(Database& database, std::function<void(fleet::UnitId)> on_assignment)
        : database_(database), on_assignment_(std::move(on_assignment)) {}

    std::optional<dispatch::Incident> find(std::int64_t id) override;
    void for_each(Period period, std::int64_t first_id, bool only_open,
                  const std::function<void(const dispatch::Incident&)>& take) override;
    std::optional<std::pair<std::int64_t, std::int64_t>> find_request(const dispatch::RequestMark& mark,
                                                                      Time since) override;
    std::int64_t add(const dispatch::Incident& incident, const dispatch::RequestMark& mark,
                     Time now) override;
    void update(const dispatch::Incident& incident) override;
    void save(dispatch::Assignment& assignment) override;
    std::vector<dispatch::Assignment> assignments_since(Time since) override;
    std::vector<dispatch::Assignment> assignments_of(fleet::UnitId unit, Time since) override;
    void add_log_entry(std::int64_t incident, const dispatch::IncidentLogEntry& entry) override;
    std::vector<dispatch::IncidentLogEntry> log_entries(std::int64_t incident) override;
    std::vector<dispatch::Incident> search(const dispatch::IncidentFilter& filter,
                                           const Standards& standards) override;
    std::vector<std::string> scenarios_by_use(Time since) override;
    dispatch::CallRecord call_record(std::int64_t incident) override;
    void add_note(std::int64_t incident, const dispatch::Note& note) override;
    void save_caller(std::int64_t incident, const dispatch::Caller& caller) override;
    void post(const std::string& topic, const std::string& payload) override;
    std::vector<std::pair<std::string, std::string>> posted_missions() override;

    /// Ends a transaction, and tells whether it changed any incident.
    bool take_changed() { return std::exchange(is_changed_, false); }

private:
    dispatch::Incident read_incident(const Query& row);

    Database& database_;
    std::function<void(fleet::UnitId)> on_assignment_;
    bool is_changed_ = false;
};

}  // namespace didban::store
