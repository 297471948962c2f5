#pragma once

#include "geo/position.hpp"

namespace didban::registry {

/// Returns true if the area has at least one polygon, and its rings are closed and cross neither themselves
/// nor each other.
bool is_valid_area(const MultiPolygon& area);

}  // namespace didban::registry
