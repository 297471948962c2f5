#include <algorithm>

#include "files/readers/table_readers.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/csv.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// The header must be among this many rows from the top, not counting empty ones.
constexpr std::size_t header_search_rows = 30;
constexpr std::size_t most_columns = 1000;

bool is_blank(const std::string& cell) {
    return is_null(text_cell(cell));
}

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

Value text_cell(std::string_view text) {
    for (std::size_t before = 0; std::exchange(before, text.size()) != text.size();) {
        text = trim(text);
        for (const std::string_view mark :
             {"\xc2\xa0", "\xe2\x80\x8b", "\xe2\x80\x8e", "\xe2\x80\x8f", "\xef\xbb\xbf"}) {
            if (text.starts_with(mark)) {
                text.remove_prefix(mark.size());
            }
            if (text.ends_with(mark)) {
                text.remove_suffix(mark.size());
            }
        }
    }
    return text.empty() ? Value() : Value(std::string(text));
}

void add_record(Table& table, Record record, const ReadOptions& options) {
    if (table.records.size() == most_table_rows) {
        refuse("it has more than {} rows; split it", most_table_rows);
    }
    table.records.push_back(std::move(record));
    options.progress("read", table.records.size());
}

std::size_t count_known_headings(const std::vector<std::string>& cells, const ColumnMap& map) {
    if (cells.size() > most_columns) {
        return 0;
    }
    return std::ranges::count_if(
        cells, [&](const std::string& cell) { return cell.size() < 200 && is_known_heading(cell, map); });
}

void GridReader::add(std::size_t number, const std::vector<std::string>& cells) {
    if (std::ranges::all_of(cells, is_blank)) {
        return;
    }
    if (!header_.empty()) {
        return add_record(number, cells);
    }
    held_.emplace_back(number, cells);
    if (held_.size() == header_search_rows) {
        choose_header();
    }
}

void GridReader::choose_header() {
    const auto score = [&](const auto& row) {
        const std::size_t known = count_known_headings(row.second, options_.map);
        return std::pair(known,
                         known > 0 ? 0 : row.second.size() - std::ranges::count_if(row.second, is_blank));
    };
    const auto header = std::ranges::max_element(held_, {}, score);
    header_ = header->second;
    while (is_blank(header_.back())) {
        header_.pop_back();
    }
    if (header_.size() > most_columns) {
        refuse("it has more than {} columns", most_columns);
    }
    for (const std::string& heading : header_) {
        table_.columns.push_back(is_blank(heading) ? fmt::format("column_{}", table_.columns.size() + 1)
                                                   : to_text(text_cell(heading)));
    }
    for (auto row = std::next(header); row != held_.end(); ++row) {
        add_record(row->first, row->second);
    }
}

void GridReader::add_record(std::size_t number, const std::vector<std::string>& cells) {
    // A long list printed from a report repeats its header on every page.
    if (cells.size() >= header_.size() && std::equal(header_.begin(), header_.end(), cells.begin())) {
        return;
    }
    Record record{number, std::vector<Value>(header_.size())};
    for (std::size_t column = 0; column < cells.size(); ++column) {
        if (column < header_.size()) {
            record.cells[column] = text_cell(cells[column]);
        } else if (!is_blank(cells[column])) {
            record.fault = fmt::format(
                "'{}' is in column {}, which has no heading; a value that holds the separator needs quotes",
                printable(cells[column], 40), column + 1);
        }
    }
    files::add_record(table_, std::move(record), options_);
}

Table GridReader::finish() {
    if (header_.empty() && !held_.empty()) {
        choose_header();
    }
    return std::move(table_);
}

Table read_delimited(const std::string& bytes, const ReadOptions& options) {
    if (bytes.starts_with("PK\x03\x04")) {
        refuse(
            "this is a workbook or a zip archive under another name; give it its true ending, such as .xlsx");
    }
    const DecodedText decoded = decode_text(bytes, options.encoding);
    CsvReader reader(decoded.text, choose_separator(decoded.text, options.map));
    GridReader grid(options);
    for (std::vector<std::string> cells; reader.next(cells);) {
        std::ranges::for_each(cells, remove_formula_escape);
        grid.add(reader.line(), cells);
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
