#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "geo/feature.hpp"

namespace didban::store {

/// SpatiaLite's encoding of a point or a multipolygon; empty for no geometry.
std::string to_blob(const Geometry& geometry);

/// A compressed MULTILINESTRING; empty for no lines.
std::string lines_to_blob(const std::vector<Line>& lines);

/// The reverse of to_blob().
Geometry from_blob(std::string_view blob);

}  // namespace didban::store
