#include "files/readers/sheets/grid.hpp"

#include <algorithm>

#include "files/import/short_list.hpp"

namespace didban::files {

namespace {

/// Returns true if the row is mostly made of the header's headings, and some are in other columns.
bool is_reordered_header(const std::vector<std::string>& cells, const std::vector<std::string>& header) {
    // Nearly every row of data is passed over after a look at its first two cells.
    const auto is_heading = [&](const std::string& cell) {
        return !cell.empty() && std::ranges::find(header, cell) != header.end();
    };
    if (cells.size() < 2 || cells.size() > most_columns || !(is_heading(cells[0]) || is_heading(cells[1]))) {
        return false;
    }
    std::size_t headings = 0;
    bool is_moved = false;
    for (std::size_t column = 0; column < cells.size(); ++column) {
        if (is_heading(cells[column])) {
            ++headings;
            is_moved |= column >= header.size() || header[column] != cells[column];
        }
    }
    return is_moved && headings >= 2 && 3 * headings >= 2 * count_filled(cells);
}

}  // namespace

void GridReader::add(const SheetRow& row) {
    if (std::ranges::all_of(row.cells, is_blank)) {
        return;
    }
    if (!table_.columns.empty()) {
        return add_row(row);
    }
    held_.push_back(row);
    if (held_.size() == header_search_rows) {
        start_table();
    }
}

void GridReader::start_table() {
    const Header header = find_header(held_, options_.map);
    if (header.headings.size() > most_columns) {
        refuse("it has more than {} columns", most_columns);
    }
    for (const std::string& heading : header.headings) {
        table_.columns.push_back(heading.empty() ? fmt::format("column_{}", table_.columns.size() + 1)
                                                 : heading);
    }
    table_.has_header = header.first < header.end;
    if (table_.has_header && count_known_headings(header.headings, options_.map) == 0) {
        table_.note(fmt::format("row {} is taken as the header", held_[header.first].number));
    }
    ShortList above;
    for (std::size_t index = 0; index < held_.size(); ++index) {
        SheetRow& row = held_[index];
        if (index >= header.end) {
            add_row(row);
        } else if (index >= header.first) {
            while (is_blank(row.cells.back())) {
                row.cells.pop_back();
            }
            header_rows_.push_back(row.cells);
        } else if (count_filled(row.cells) > 1 && 2 * count_filled(row.cells) > table_.columns.size()) {
            above.add(row.number);
        }
    }
    if (!above.empty()) {
        table_.note(fmt::format("these rows are above the header, and are skipped: {}", above.text()));
    }
}

void GridReader::add_row(const SheetRow& row) {
    const std::vector<std::string>& cells = row.cells;
    // A long list printed from a report repeats its header on every page.
    for (const std::vector<std::string>& header : header_rows_) {
        if (cells.size() >= header.size() && std::equal(header.begin(), header.end(), cells.begin())) {
            return;
        }
        if (is_reordered_header(cells, header)) {
            refuse(
                "row {} starts a second table with its columns in another order; give it a sheet or a file "
                "of its own",
                row.number);
        }
    }
    const std::size_t width = table_.columns.size();
    Record record{row.number, std::vector<Value>(width)};
    record.is_title = row.widest_merge > 1 && 2 * row.widest_merge > width && count_filled(cells) == 1;
    for (std::size_t column = 0; column < cells.size(); ++column) {
        if (column < width) {
            record.cells[column] = text_cell(cells[column]);
        } else if (!is_blank(cells[column])) {
            record.fault = fmt::format(
                "'{}' is in column {}, which has no heading; a value that holds the separator needs quotes",
                printable(cells[column], 40), column + 1);
        }
    }
    add_record(table_, std::move(record), options_);
}

Table GridReader::finish() {
    if (table_.columns.empty() && !held_.empty()) {
        start_table();
    }
    return std::move(table_);
}

}  // namespace didban::files
