#pragma once

#include <span>

#include "routing/calibration/calibration.hpp"
#include "routing/calibration/run.hpp"

namespace didban::routing {

/// With fewer runs than this, or fewer turnouts, that part of the settings is kept.
inline constexpr std::size_t least_runs_to_fit = 30;

/// What applies without a calibration.
struct Uncalibrated {
    TravelRules rules;
    double turnout_s = 0;
};

/// How well estimates matched real times.
struct Accuracy {
    std::size_t runs = 0;
    double median_error_s = 0;
    /// The median of the real time less the estimate. It is positive if the estimates are too hopeful.
    double bias_s = 0;
    /// The share of runs that took no longer than their 90th percentile.
    double within_p90 = 0;
};

struct Score {
    Accuracy travel;
    /// This is turnout and travel together, for the runs that have a turnout.
    Accuracy arrival;
};

Score score(std::span<const Run> runs, const Uncalibrated& settings, const Calibration& calibration);

/// Fits only the speeds, without judging them. That is enough to choose routes with.
Calibration fit_speeds_alone(std::span<const Run> runs, const Uncalibrated& settings);

struct Fit {
    /// It is fitted to all the runs.
    Calibration calibration;
    /// Each run is judged by a fit to the other four fifths of the incidents, which never saw it.
    Score cross_validated;
};

/// Fits a calibration. Fitted speeds are kept only if they beat the settings on runs that they were not
/// fitted to. There must be at least least_runs_to_fit runs.
Fit fit_calibration(std::span<const Run> runs, const Uncalibrated& settings, bool is_by_road);

/// Returns why a fit of these runs must not be put in force, or an empty text if it may. `in_force` is the
/// score of the figures that it would replace.
std::string objection_to(const Fit& fit, std::span<const Run> runs, const Score& in_force);

}  // namespace didban::routing
