#pragma once

#include "files/readers/table_file.hpp"

namespace didban::files {

/// Removes the totals, the titles of sections and the footers that offices put among their rows, and names
/// them in a note. A vehicle's row that may be either gets a fault, because nothing else would refuse it.
void drop_summary_rows(Table& table, const ReadOptions& options);

}  // namespace didban::files
