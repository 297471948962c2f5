#include "files/readers/nested_columns.hpp"

#include <simdjson.h>

#include <algorithm>

#include "files/readers/table_readers.hpp"
#include "registry/words.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns false if the cell is not a JSON object.
bool parse_object(simdjson::dom::parser& parser, const Value& cell, simdjson::dom::object& object) {
    const auto* text = std::get_if<std::string>(&cell);
    return text != nullptr && parser.parse(*text).get(object) == simdjson::SUCCESS;
}

bool holds_objects(const Table& table, std::size_t column) {
    simdjson::dom::parser parser;
    simdjson::dom::object object;
    const auto is_empty = [&](const Record& record) { return is_null(record.cells[column]); };
    return !std::ranges::all_of(table.records, is_empty) &&
           std::ranges::all_of(table.records, [&](const Record& record) {
               return is_empty(record) || parse_object(parser, record.cells[column], object);
           });
}

void expand_column(Table& table, std::size_t column) {
    const std::vector<std::string> outer = table.columns;
    simdjson::dom::parser parser;
    simdjson::dom::object object;
    for (Record& record : table.records) {
        if (!parse_object(parser, record.cells[column], object)) {
            continue;
        }
        for (const simdjson::dom::key_value_pair member : object) {
            const bool is_taken = std::ranges::count(outer, member.key) > 0;
            const std::size_t added = find_or_add_column(
                table, is_taken ? fmt::format("{}_{}", outer[column], member.key) : std::string(member.key));
            if (table.records.size() * table.columns.size() > most_cells) {
                refuse("it has more than {} cells; split it", most_cells);
            }
            record.cells.resize(std::max(record.cells.size(), added + 1));
            record.cells[added] = cell_of_json(member.value);
        }
    }
    fill_records(table);
    const auto offset = static_cast<std::ptrdiff_t>(column);
    table.columns.erase(table.columns.begin() + offset);
    for (Record& record : table.records) {
        record.cells.erase(record.cells.begin() + offset);
    }
}

}  // namespace

Value cell_of_json(simdjson::dom::element value) {
    using enum simdjson::dom::element_type;
    switch (value.type()) {
        case NULL_VALUE: return {};
        case BOOL: return value.get_bool().value();
        case INT64: return value.get_int64().value();
        case DOUBLE: return value.get_double().value();
        case STRING: return text_cell(value.get_string().value());
        case ARRAY: break;
        default: return simdjson::minify(value);
    }
    std::vector<std::string> items;
    const simdjson::dom::array list = value.get_array().value();
    for (const simdjson::dom::element item : list) {
        if (item.is_array() || item.is_object()) {
            return simdjson::minify(value);
        }
        items.push_back(to_text(cell_of_json(item)));
    }
    return text_cell(join(items, ";"));
}

void expand_nested_columns(Table& table) {
    for (std::size_t column = table.columns.size(); column > 0; --column) {
        if (registry::is_listed_word("container", table.columns[column - 1]) &&
            holds_objects(table, column - 1)) {
            expand_column(table, column - 1);
        }
    }
}

}  // namespace didban::files
