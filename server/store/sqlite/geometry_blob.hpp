#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "geo/feature.hpp"

namespace didban::store {

/// Returns SpatiaLite's encoding of a point or a multipolygon. No geometry gives no bytes.
std::string to_blob(const Geometry& geometry);

/// Returns a compressed MULTILINESTRING. No lines give no bytes.
std::string lines_to_blob(const std::vector<Line>& lines);

/// The reverse of to_blob().
Geometry from_blob(std::string_view blob);

}  // namespace didban::store
