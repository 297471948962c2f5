#pragma once

#include <optional>

#include "decode/report.hpp"

namespace didban {

/// Throws InputError for a coordinate out of range. 0,0 is how trackers say that they have no fix.
void set_position(Report& report, double lat, double lon);

/// Drops the measures that trackers use for "unknown", such as a negative speed, and turns heading 360 to 0.
void tidy_measures(Report& report);

}  // namespace didban
