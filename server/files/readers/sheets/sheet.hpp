#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace didban::files {

struct SheetRow {
    /// The number that the user sees, counting from 1.
    std::size_t number = 0;
    std::vector<std::string> cells;
    /// How many columns the widest merged cell that starts in this row covers.
    std::size_t widest_merge = 0;
    /// The user, or a filter, has hidden the row.
    bool is_hidden = false;
};

/// Some merged cells. Rows count from 1, and columns from 0.
struct MergedCells {
    std::size_t first_row = 0;
    std::size_t last_row = 0;
    std::size_t first_column = 0;
    std::size_t last_column = 0;
};

/// The cells of one sheet as text. Only rows that have some text are kept, so formatting costs nothing.
struct Sheet {
    std::string name;
    bool is_hidden = false;
    std::vector<SheetRow> rows;
    std::vector<MergedCells> merges;
    std::vector<std::string> notes;
};

/// Collects the sheets of a workbook. A small file can repeat a text or a cell very many times, so this
/// counts what is stored, and throws InputError past the limits.
class Workbook {
public:
    void start_sheet(std::string name, bool is_hidden);

    /// Sets a cell of the latest sheet. Rows must come in order.
    void set(std::size_t row, std::size_t column, std::string_view text);
    /// Says whether the rows that follow are hidden.
    void set_rows_hidden(bool are_hidden) { are_rows_hidden_ = are_hidden; }
    void merge(MergedCells cells);
    void note(std::string text);

    /// Copies the value of each merged cell to the rows that it covers, and returns the sheets.
    std::vector<Sheet> finish();

private:
    void spend(std::size_t cells, std::size_t bytes);
    void store(SheetRow& row, std::size_t column, std::string_view text);
    void fill_merged(Sheet& sheet, const MergedCells& merged);

    std::vector<Sheet> sheets_;
    bool are_rows_hidden_ = false;
    std::size_t cells_ = 0;
    std::uint64_t bytes_ = 0;
};

}  // namespace didban::files
