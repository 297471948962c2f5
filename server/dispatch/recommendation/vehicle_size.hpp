#pragma once

#include <string>
#include <vector>

#include "routing/vehicle_size.hpp"
#include "util/value.hpp"

namespace didban::dispatch {

/// Returns the size that a unit is routed with. `fields` may hold height_m, width_m and weight_t. A measure
/// that is missing is that of a small vehicle with these roles.
routing::VehicleSize vehicle_size(const Properties& fields, const std::vector<std::string>& roles);

/// Returns `size` with each measure that `fields` holds put in its place.
routing::VehicleSize with_measures(routing::VehicleSize size, const Properties& fields);

}  // namespace didban::dispatch
