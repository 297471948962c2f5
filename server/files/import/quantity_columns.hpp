#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/import/asset_rows.hpp"

namespace didban::files {

/// Finds a column such as «واحد دبی», which gives each row's unit of measure for the quantity in `column`,
/// and writes those units after the numbers. Returns the units for the report, or nothing if there is no such
/// column.
std::string apply_unit_column(Table& table, std::size_t column, std::string_view field);

/// Warns of values that are possible, but are far more likely to be in another unit than the field's own.
void note_unusual_quantities(const std::vector<AssetRow>& rows, Table& table);

}  // namespace didban::files
