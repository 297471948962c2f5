#pragma once

namespace didban::dispatch {

/// A hydrant that is further than this from a fire, in a straight line, is not listed.
inline constexpr double farthest_hydrant_m = 3200;

}  // namespace didban::dispatch
