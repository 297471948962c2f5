#pragma once

#include <string_view>

#include "geo/position.hpp"

// These functions read positions that people type. Both throw InputError.
namespace didban::decode {

/// Reads JSON such as {"lat":35.7,"lon":51.4}.
Position parse_json_position(std::string_view json);

/// Reads text such as 35.7,51.4, in any digits.
Position parse_lat_lon(std::string_view text);

}  // namespace didban::decode
