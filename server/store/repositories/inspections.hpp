#pragma once

#include "registry/inspections/inspection.hpp"
#include "store/database.hpp"

namespace didban::store {

class SqlInspections final : public registry::InspectionStore {
public:
    explicit SqlInspections(Database& database) : database_(database) {}

    std::optional<registry::Inspection> find(std::string_view id) override;
    void add(const registry::Inspection& inspection) override;
    void for_each(const std::vector<std::string>& codes, Period period,
                  const std::function<bool(const registry::Inspection&)>& take) override;
    std::set<std::string> inspected_codes() override;

private:
    Database& database_;
};

}  // namespace didban::store
