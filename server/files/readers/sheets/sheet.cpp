#include "files/readers/sheets/sheet.hpp"

#include <algorithm>

#include "files/readers/table_readers.hpp"
#include "util/text.hpp"

namespace didban::files {

void Workbook::start_sheet(std::string name, bool is_hidden) {
    constexpr std::size_t most_sheets = 1000;
    if (sheets_.size() == most_sheets) {
        refuse("it has more than {} sheets", most_sheets);
    }
    sheets_.push_back({std::move(name), is_hidden});
}

void Workbook::spend(std::size_t cells, std::size_t bytes) {
    cells_ += cells;
    bytes_ += bytes;
    if (cells_ > most_cells) {
        refuse("it has more than {} cells; split it", most_cells);
    }
    if (bytes_ > most_text_bytes) {
        refuse("it unpacks to more than the limit of {} MiB; split it", most_text_bytes >> 20);
    }
}

void Workbook::store(SheetRow& row, std::size_t column, std::string_view text) {
    if (column >= most_columns) {
        refuse("the sheet '{}' has a value in row {} that is beyond column {}",
               printable(sheets_.back().name), row.number, most_columns);
    }
    const std::size_t added = std::max(row.cells.size(), column + 1) - row.cells.size();
    spend(std::max<std::size_t>(added, 1), text.size());
    row.cells.resize(row.cells.size() + added);
    row.cells[column] = text;
}

void Workbook::set(std::size_t row, std::size_t column, std::string_view text) {
    if (trim(text).empty()) {
        return;
    }
    if (sheets_.empty()) {
        refuse("it is damaged: it has cells outside any sheet");
    }
    std::vector<SheetRow>& rows = sheets_.back().rows;
    if (!rows.empty() && row < rows.back().number) {
        refuse("it is damaged: row {} comes after row {}", row, rows.back().number);
    }
    if (rows.empty() || row > rows.back().number) {
        if (rows.size() > most_table_rows) {
            refuse("it has more than {} rows; split it", most_table_rows);
        }
        rows.push_back({.number = row, .is_hidden = are_rows_hidden_});
    }
    store(rows.back(), column, text);
}

void Workbook::merge(MergedCells cells) {
    if (!sheets_.empty() && cells.first_row <= cells.last_row && cells.first_column <= cells.last_column) {
        spend(1, 0);
        sheets_.back().merges.push_back(cells);
    }
}

void Workbook::note(std::string text) {
    // The first such fault of a sheet is enough to show its kind.
    if (!sheets_.empty() && sheets_.back().notes.empty()) {
        sheets_.back().notes.push_back(std::move(text));
    }
}

void Workbook::fill_merged(Sheet& sheet, const MergedCells& merged) {
    const auto first = std::ranges::lower_bound(sheet.rows, merged.first_row, {}, &SheetRow::number);
    if (first == sheet.rows.end() || first->number != merged.first_row ||
        merged.first_column >= first->cells.size()) {
        return;
    }
    first->widest_merge = std::max(first->widest_merge, merged.last_column - merged.first_column + 1);
    for (auto row = std::next(first); row != sheet.rows.end() && row->number <= merged.last_row; ++row) {
        store(*row, merged.first_column, first->cells[merged.first_column]);
    }
}

std::vector<Sheet> Workbook::finish() {
    for (Sheet& sheet : sheets_) {
        for (const MergedCells& merged : sheet.merges) {
            fill_merged(sheet, merged);
        }
    }
    return std::move(sheets_);
}

}  // namespace didban::files
