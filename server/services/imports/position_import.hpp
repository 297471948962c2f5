#pragma once

#include <vector>

#include "decode/report.hpp"
#include "files/import/table.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct PositionCounts {
    /// Suspect ones included.
    std::uint64_t stored = 0;
    std::uint64_t suspect = 0;
    std::uint64_t duplicates = 0;
};

/// Stores past positions, all or none, judged like live ones but causing no events. Each report has a time,
/// a position and an identifier that is not blank; they are in order of time.
PositionCounts import_positions(const Workspace& workspace, const std::vector<decode::Report>& reports,
                                bool dry_run, const files::Progress& progress);

}  // namespace didban::services
