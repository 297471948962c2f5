#pragma once

#include "geo/position.hpp"

namespace didban::registry {

/// Whether it has at least one polygon, and all rings are closed and cross neither themselves nor each other.
bool is_valid_area(const MultiPolygon& area);

}  // namespace didban::registry
