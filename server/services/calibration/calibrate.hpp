#pragma once

#include <map>

#include "routing/calibration/fit.hpp"
#include "services/workspace/workspace.hpp"
#include "store/repositories/calibrations.hpp"

namespace didban::services {

struct CalibrationResult {
    std::size_t runs = 0;
    std::size_t runs_with_track = 0;
    /// The runs that are used without their time of setting out, because it is too late for the distance.
    std::size_t late_en_route = 0;
    /// The number of runs that could not be used, by the reason.
    std::map<std::string, std::size_t> left_out;
    /// The score of the figures that were in force.
    routing::Score before;
    /// It is empty if there were too few runs.
    std::optional<routing::Fit> fit;
    /// Why the fit must not be put in force. It is empty if the fit is sound.
    std::string objection;
    bool is_applied = false;
};

/// Fits travel and turnout times to the runs of the period, and puts the fit in force on every node, unless
/// it is absurd or worse than the figures in force.
CalibrationResult calibrate(const Workspace& workspace, Period period, bool dry_run);

/// Removes the newest calibration, or all of them, and returns the one that is then in force. Throws
/// InputError if there is none to remove.
std::optional<store::StoredCalibration> undo_calibration(const Workspace& workspace, bool all);

std::optional<store::StoredCalibration> latest_calibration(const Workspace& workspace);

}  // namespace didban::services
