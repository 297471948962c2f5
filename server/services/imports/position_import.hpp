#pragma once

#include <vector>

#include "decode/report.hpp"
#include "files/import/table.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct PositionCounts {
    /// This count includes the suspect fixes.
    std::uint64_t stored = 0;
    std::uint64_t suspect = 0;
    std::uint64_t duplicates = 0;
};

/// Stores all of these past positions, or none. Their quality is checked as for live ones, but they cause no
/// events. The reports must be in order of time, and each must have a time, a position and an identifier that
/// is not blank.
PositionCounts import_positions(const Workspace& workspace, const std::vector<decode::Report>& reports,
                                bool dry_run, const files::Progress& progress);

}  // namespace didban::services
