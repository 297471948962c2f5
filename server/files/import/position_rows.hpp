#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/import/table.hpp"

namespace didban::files {

struct PositionRow {
    std::string id;
    Time time;
    std::optional<Position> position;
    std::optional<double> speed_kmh;
    std::optional<double> heading;
    std::optional<double> altitude_m;
    std::optional<double> accuracy_m;
};

struct PositionRows {
    /// The good rows, in order of time. Each has a position.
    std::vector<PositionRow> rows;
    std::vector<BadRow> bad;
    /// How many rows were left out because the tracker had no fix.
    std::size_t no_fix = 0;
};

/// Reads a position from each row. If `code` is given, it is the unit of every row, whatever the file says.
/// `zone` applies to times with no offset, and is Tehran by default. Throws InputError for a fault of the
/// whole file.
PositionRows read_position_rows(Table& table, const ColumnMap& map, const std::optional<std::string>& code,
                                const std::optional<std::string>& zone);

}  // namespace didban::files
