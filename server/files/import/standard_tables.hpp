#pragma once

#include <functional>
#include <vector>

#include "codes/standards.hpp"
#include "files/import/table.hpp"

namespace didban::files {

struct TableRows {
    std::vector<TableRow> rows;
    std::vector<BadRow> bad;
};

/// Checks an operator's file for one of the standards' tables. Municipalities that have a founding year and
/// no code are numbered as the guideline says: by year, then by the Persian alphabet, after those that have
/// numbers. `check_row` should throw InputError for a bad row. This function throws it only for a fault of
/// the whole file.
TableRows read_standard_table(const StandardTable& target, const Table& file, const ColumnMap& map,
                              const Standards& standards,
                              const std::function<void(const TableRow&)>& check_row = {});

/// Checks the cells of a table that may have been edited by hand. Throws InputError.
void check_added_rows(const StandardTable& table, const Standards& standards);

}  // namespace didban::files
