#pragma once

#include <string_view>

namespace didban::decode {

constexpr double kmh_per_knot = 1.852;
constexpr double kmh_per_metre_a_second = 3.6;

/// Returns how many km/h one "km/h", "m/s", "knots" or "mph" is. Throws InputError for any other name.
double kmh_per_unit(std::string_view unit);

}  // namespace didban::decode
