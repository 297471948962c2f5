#pragma once

#include "files/import/table.hpp"
#include "files/readers/sheets/sheet.hpp"

namespace didban::files {

/// The header must be among this many rows from the top, not counting empty ones.
constexpr std::size_t header_search_rows = 30;

struct Header {
    /// The indexes of its first row and of the row after it. They are equal if there is no header.
    std::size_t first = 0;
    std::size_t end = 0;
    /// One heading for each column, which may be empty.
    std::vector<std::string> headings;
};

/// Finds the header among the first rows of a sheet, none of which is blank. A header may take up to three
/// rows: the names of groups of columns, the names of the columns, and their units.
Header find_header(const std::vector<SheetRow>& rows, const ColumnMap& map);

/// Returns how many of the cells are usual headings.
std::size_t count_known_headings(const std::vector<std::string>& cells, const ColumnMap& map);

bool is_blank(const std::string& cell);
std::size_t count_filled(const std::vector<std::string>& cells);

}  // namespace didban::files
