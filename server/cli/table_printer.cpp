#include "cli/table_printer.hpp"

#include <algorithm>

#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::cli {
namespace {

constexpr std::size_t longest_cell = 200;

std::size_t letters(const std::string& text) {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

}  // namespace

void TablePrinter::begin(const LayerSchema& schema) {
    fields_ = schema.fields;
    std::ranges::transform(fields_, std::back_inserter(rows_.emplace_back()), &Field::name);
}

void TablePrinter::add(const Geometry& /*geometry*/, std::span<const Value> values) {
    Properties row;
    for (const std::span<const Value> part : {std::span<const Value>(shared_), values}) {
        for (const Value& value : part) {
            row.emplace_back(fields_[row.size()].name, value);
        }
    }
    if (as_json_) {
        fmt::print("{}\n", to_json(row));
        return;
    }
    std::ranges::transform(row, std::back_inserter(rows_.emplace_back()), [](const auto& cell) {
        return is_null(cell.second) ? "-" : printable(to_text(cell.second), longest_cell);
    });
}

void TablePrinter::finish() {
    if (as_json_) {
        return;
    }
    std::vector<std::size_t> widths(fields_.size());
    for (const auto& row : rows_) {
        std::ranges::transform(row, widths, widths.begin(), [](const std::string& cell, std::size_t width) {
            return std::max(letters(cell), width);
        });
    }
    for (const auto& row : rows_) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - letters(row[column]), ' ');
            const bool is_number =
                fields_[column].type == FieldType::integer || fields_[column].type == FieldType::real;
            line += (is_number ? padding + row[column] : row[column] + padding) + "  ";
        }
        fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
    }
}

}  // namespace didban::cli
