#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "fleet/position/last_position.hpp"
#include "store/database.hpp"

namespace didban::store {

/// The journal's entries for one unit. Some of them may be sealed already, so they must be merged with the
/// sealed fixes and never simply appended.
struct Unsealed {
    std::vector<fleet::Fix> fixes;
    std::optional<Time> heard;
    std::optional<fleet::Quality> doubt;
    fleet::Telemetry telemetry;

    /// Applies these entries to the last position that was stored at the last sealing.
    void update(fleet::LastPosition& last_position) const;
};

struct Journal {
    std::unordered_map<fleet::UnitId, Unsealed> units;
    std::size_t entries = 0;
};

/// Reads the entries that `wanted` accepts.
Journal read_journal(Database& database, const std::function<bool(const fleet::JournalEntry&)>& wanted);

void append_to_journal(Database& database, Time received, std::string_view entries);

/// The columns of `units` that read_last_position() takes, from `first_column` on.
inline constexpr std::string_view last_position_columns = "marker, newest_ms, heard_ms, doubt";
fleet::LastPosition read_last_position(const Query& row, int first_column);

/// TrackTables::finish_last_positions() must follow before the same unit is written again.
void write_last_position(Database& database, fleet::UnitId unit, const fleet::LastPosition& last_position,
                         bool retired);

}  // namespace didban::store
