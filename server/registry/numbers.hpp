#pragma once

#include <string_view>

#include "util/value.hpp"

// Numbers as people type them. Each function throws InputError that quotes the value.
namespace didban::registry {

/// The values that a quantity usually has. They settle whether 1,500 has a fraction or thousands.
struct UsualRange {
    double least = 0;
    double most = 0;
};

/// In any digits, with a point, comma or slash before the fraction, and any usual grouping.
double parse_number(const Value& typed, UsualRange usual);

/// Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW".
double parse_degrees(const Value& typed, std::string_view hemispheres);

/// Iran's latitudes and longitudes do not overlap, so a swapped pair shows.
inline bool is_in_iran(double lat, double lon) {
    return lat >= 24 && lat <= 40 && lon >= 44 && lon <= 64;
}

/// In the unit that ends `field`'s name. A unit after the number counts, or else one in the column's heading.
double parse_quantity(const Value& typed, std::string_view field, std::string_view heading);

}  // namespace didban::registry
