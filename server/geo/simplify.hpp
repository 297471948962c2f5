#pragma once

#include "geo/position.hpp"

namespace didban {

/// Drops the points that lie within `tolerance_m` of the remaining line. The two ends are always kept.
Line simplified(const Line& line, double tolerance_m);

}  // namespace didban
