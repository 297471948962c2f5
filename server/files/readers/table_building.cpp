#include <algorithm>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "files/readers/table_readers.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

void check_cell_count(const Table& table) {
    if (table.records.size() * table.columns.size() > most_cells) {
        refuse("it has more than {} cells; split it", most_cells);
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
    check_cell_count(table);
    table.records.push_back(std::move(record));
    options.progress("read", table.records.size());
}

std::size_t find_or_add_column(Table& table, std::string_view heading) {
    const std::size_t column = std::ranges::find(table.columns, heading) - table.columns.begin();
    if (column == most_columns) {
        refuse("it has more than {} columns", most_columns);
    }
    if (column == table.columns.size()) {
        table.columns.emplace_back(heading);
    }
    return column;
}

void fill_records(Table& table) {
    check_cell_count(table);
    for (Record& record : table.records) {
        record.cells.resize(table.columns.size());
    }
}

bool names_target(std::string_view name, const ReadOptions& options) {
    const std::string key = search_key(name);
    return !key.empty() && (key == options.target || key == search_key(term("layer", options.target).fa) ||
                            key == search_key(term("item", options.target).fa));
}

std::size_t choose_layer(const std::vector<std::string>& names, const ReadOptions& options) {
    auto named = std::ranges::find(names, options.layer);
    if (named == names.end()) {
        named = std::ranges::find_if(names, [&](const std::string& name) {
            return options.layer.empty() ? names_target(name, options)
                                         : search_key(name) == search_key(options.layer);
        });
    }
    if (named != names.end() || (names.size() == 1 && options.layer.empty())) {
        return named == names.end() ? 0 : named - names.begin();
    }
    if (names.empty()) {
        refuse("it has no sheet or layer with anything in it");
    }
    throw LayerNotChosen(
        fmt::format("choose its sheet or layer with --layer: {}", printable(join(names, ", "), 600)), names);
}

}  // namespace didban::files
