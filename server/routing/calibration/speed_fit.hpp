#pragma once

#include <span>

#include "routing/calibration/calibration.hpp"
#include "routing/calibration/run.hpp"

namespace didban::routing {

/// Fits the fixed part, the delay of each station, the speeds and the slowdown of each hour, and puts them
/// into `calibration`.
///
/// The model is: time = fixed part + delay of the station + slowdown of the hour x (the sum over classes of
/// length / speed). It is solved by iteratively reweighted least squares, in which a run counts less the
/// worse it fits. So a button that was pressed late has little effect. Every figure is also pulled towards
/// its setting, which decides it where the runs say little. A class of road that few runs used is not fitted
/// at all.
void fit_speeds(std::span<const Run* const> runs, const TravelRules& settings, Calibration& calibration);

}  // namespace didban::routing
