#pragma once

#include <string_view>

#include "util/value.hpp"

// These functions read numbers as people type them. For a bad value, each throws InputError that quotes it.
namespace didban::registry {

/// The range in which a quantity usually lies. It decides whether 1,500 means 1.5 or 1500.
struct UsualRange {
    double least = 0;
    double most = 0;
};

/// Reads a number in Persian, Arabic or ASCII digits. A point, a comma or a slash may come before the
/// fraction, and the digits may be grouped.
double parse_number(const Value& typed, UsualRange usual);

/// Reads decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW".
double parse_degrees(const Value& typed, std::string_view hemispheres);

/// Returns true inside a box around Iran. The ranges of latitude and longitude there do not overlap, so this
/// detects a swapped pair.
inline bool is_in_iran(double lat, double lon) {
    return lat >= 24 && lat <= 40 && lon >= 44 && lon <= 64;
}

/// Returns the quantity in the unit at the end of `field`'s name. It converts from the unit that follows the
/// number, or else from one in the column's heading.
double parse_quantity(const Value& typed, std::string_view field, std::string_view heading);

}  // namespace didban::registry
