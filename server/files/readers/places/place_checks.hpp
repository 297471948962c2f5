#pragma once

#include "files/import/table.hpp"

namespace didban::files {

/// Swaps the latitude and the longitude of the rows that are then in Iran, with a note. It does nothing
/// unless most of the file is in Iran one way or the other, because such rows may really be in eastern
/// Europe.
void correct_swapped_places(Table& table);

/// Adds notes that name the rows whose place is probably a mistake: outside Iran, far from the others, or the
/// same as another row's. `target` is what is being imported.
void check_places(Table& table, std::string_view target);

}  // namespace didban::files
