#include "dispatch/recommendation/vehicle_size.hpp"

#include <algorithm>
#include <cmath>

namespace didban::dispatch {

routing::VehicleSize vehicle_size(const Properties& fields, const std::vector<std::string>& roles) {
    const auto has_role = [&](std::string_view role) {
        return std::ranges::find(roles, role) != roles.end();
    };
    if (has_role("motorcycle")) {
        return with_measures({}, fields);
    }
    const bool is_heavy =
        has_role("aerial") || has_role("water_tanker") || has_role("foam_tender") || has_role("bus");
    return with_measures(is_heavy ? routing::heavy_vehicle : routing::light_vehicle, fields);
}

routing::VehicleSize with_measures(routing::VehicleSize size, const Properties& fields) {
    const auto take = [&]<typename Number>(Number& measure, std::string_view field, double factor) {
        // Spreadsheets often hold 0 for a measure that nobody knows.
        if (const auto* number = std::get_if<double>(&lookup(fields, field));
            number != nullptr && *number > 0) {
            measure = static_cast<Number>(std::lround(*number * factor));
        }
    };
    take(size.height_cm, "height_m", 100);
    take(size.width_cm, "width_m", 100);
    take(size.weight_kg, "weight_t", 1000);
    return size;
}

}  // namespace didban::dispatch
