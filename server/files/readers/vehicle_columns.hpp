#pragma once

#include "files/import/table.hpp"

namespace didban::files {

/// In a list of units, «ارتفاع» may be the vehicle's height or its ladder's reach, and «عرض» may be its width
/// or a latitude. This decides from the values and the other columns. It renames a column that is about the
/// vehicle's size, and notes what was decided. A column that `map` names is left alone.
void name_vehicle_columns(Table& table, const ColumnMap& map);

}  // namespace didban::files
