#include "registry/inspections/import_guard.hpp"

#include <set>

#include "registry/inspections/inspection.hpp"

namespace didban::registry {

bool InspectionGuard::keep_inspected_values(Asset& hydrant, const Value& inspected_in_row) {
    if (!inspected_codes_) {
        inspected_codes_ = assets_.inspections().inspected_codes();
    }
    if (!inspected_codes_->contains(hydrant.code)) {
        return false;
    }
    // A date in the future is a mistake, and proves nothing. A spreadsheet may have dropped the milliseconds.
    Period later;
    if (const auto* row_time = std::get_if<Time>(&inspected_in_row);
        row_time != nullptr && *row_time <= now_) {
        later.from = std::chrono::floor<std::chrono::seconds>(*row_time) + std::chrono::seconds(1);
    }
    std::set<std::string> kept;
    assets_.inspections().for_each({hydrant.code}, later, [&](const Inspection& inspection) {
        kept.insert("inspected");
        for (const auto& [name, value] : inspection.findings) {
            kept.insert(name);
        }
        return true;
    });
    const Properties stored = assets_.find(AssetLayer::hydrants, hydrant.code).value().fields;
    bool differs = false;
    for (const std::string& name : kept) {
        differs |= name != "inspected" && lookup(hydrant.fields, name) != lookup(stored, name);
        assign(hydrant.fields, name, lookup(stored, name));
    }
    std::erase_if(hydrant.fields, [](const auto& field) { return is_null(field.second); });
    return differs;
}

}  // namespace didban::registry
