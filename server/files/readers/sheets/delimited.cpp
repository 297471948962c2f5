#include <algorithm>

#include "files/readers/sheets/grid.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/csv.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Scores a separator by the best of the first rows: first by its number of usual headings, and then by its
/// number of cells.
std::pair<std::size_t, std::size_t> score_separator(std::string_view text, char separator,
                                                    const ColumnMap& map) {
    std::pair<std::size_t, std::size_t> best;
    CsvReader reader(text, separator);
    std::vector<std::string> cells;
    try {
        for (std::size_t rows = 0; rows < header_search_rows && reader.next(cells);
             rows += std::ranges::all_of(cells, is_blank) ? 0 : 1) {
            best = std::max(best, {count_known_headings(cells, map), cells.size()});
        }
    } catch (const InputError&) {
        // If this separator is chosen, the error is reported when the whole file is read.
        return best;
    }
    return best;
}

char choose_separator(std::string_view text, const ColumnMap& map) {
    constexpr std::string_view separators = ",;\t|";
    // Excel may state the separator in a first line such as "sep=;". That line is later skipped as a title.
    const std::size_t hint = text.substr(0, 5).find("sep=");
    if (hint != std::string_view::npos && text.size() > hint + 4) {
        return text[hint + 4];
    }
    return *std::ranges::max_element(separators, {},
                                     [&](char separator) { return score_separator(text, separator, map); });
}

/// Removes the apostrophe that Didban's CSV exports put before text that a spreadsheet would take for a
/// formula.
void remove_formula_escape(std::string& cell) {
    const std::size_t first = cell.find_first_not_of('\'');
    if (first != 0 && first != std::string::npos &&
        std::string_view("=+-@\t\r").find(cell[first]) != std::string_view::npos) {
        cell.erase(0, 1);
    }
}

}  // namespace

Table read_delimited(const std::string& bytes, const ReadOptions& options) {
    if (bytes.starts_with("PK\x03\x04")) {
        refuse(
            "this is a workbook or a zip archive under another name; give it its true ending, such as .xlsx");
    }
    const DecodedText decoded = decode_text(bytes, options.encoding);
    CsvReader reader(decoded.text, choose_separator(decoded.text, options.map));
    GridReader grid(options);
    for (SheetRow row; reader.next(row.cells);) {
        std::ranges::for_each(row.cells, remove_formula_escape);
        row.number = reader.line();
        grid.add(row);
    }
    Table table = grid.finish();
    if (table.columns.empty()) {
        refuse("it is empty");
    }
    if (decoded.is_guess) {
        table.note(std::string(guessed_encoding_note));
    }
    return table;
}

}  // namespace didban::files
