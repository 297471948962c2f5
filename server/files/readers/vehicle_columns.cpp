#include "files/readers/vehicle_columns.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "registry/numbers.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// No vehicle is higher or wider than this. No ladder is shorter, and no latitude in Iran is smaller.
constexpr double largest_vehicle_m = 5;
constexpr double heaviest_vehicle_t = 100;

/// How many cells of a column are of each size. Empty cells and zeros say nothing, so they are not counted.
struct SizeCounts {
    std::size_t small = 0;
    std::size_t large = 0;
    std::size_t unreadable = 0;
};

SizeCounts count_sizes(const Table& table, std::size_t column) {
    SizeCounts counts;
    for (const Record& record : table.records) {
        if (column >= record.cells.size() || is_null(record.cells[column])) {
            continue;
        }
        try {
            const double metres =
                registry::parse_quantity(record.cells[column], "height_m", table.columns[column]);
            if (metres > largest_vehicle_m) {
                ++counts.large;
            } else if (metres > 0) {
                ++counts.small;
            }
        } catch (const InputError&) {
            ++counts.unreadable;
        }
    }
    return counts;
}

/// Returns the column whose heading is only this word and perhaps a unit, unless the user has mapped it.
std::optional<std::size_t> column_headed(const Table& table, const ColumnMap& map, std::string_view word) {
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        const std::string& heading = table.columns[column];
        const bool is_mapped = std::ranges::any_of(
            map, [&](const auto& pair) { return search_key(pair.second) == search_key(heading); });
        if (!is_mapped && search_key(heading.substr(0, heading.find_first_of("(["))) == search_key(word)) {
            return column;
        }
    }
    return std::nullopt;
}

bool is_field_settled(const Table& table, const ColumnMap& map, std::string_view field) {
    return map.contains(field) || ColumnFinder(table, map).take(field).has_value();
}

/// Gives the column the field's own name, and keeps the unit in its brackets.
void rename_column(Table& table, std::size_t column, std::string_view field) {
    table.use(column);
    std::string& heading = table.columns[column];
    heading.replace(0, heading.find_first_of("(["), fmt::format("vehicle {} ", field));
    heading = std::string(trim(heading));
}

void name_width_column(Table& table, const ColumnMap& map) {
    const std::optional<std::size_t> column = column_headed(table, map, "عرض");
    if (!column || is_field_settled(table, map, "width_m")) {
        return;
    }
    if (const SizeCounts counts = count_sizes(table, *column); counts.small > 0 && counts.large == 0) {
        table.note(fmt::format("'{}' is read as the vehicle's width (width_m), not as a latitude",
                               printable(table.columns[*column])));
        rename_column(table, *column, "width");
    }
}

void name_height_column(Table& table, const ColumnMap& map) {
    const std::optional<std::size_t> column = column_headed(table, map, "ارتفاع");
    if (!column) {
        return;
    }
    const std::string heading = printable(table.columns[*column]);
    const SizeCounts counts = count_sizes(table, *column);
    const bool has_other_sizes =
        is_field_settled(table, map, "width_m") || is_field_settled(table, map, "weight_t");
    const bool looks_like_height =
        counts.large == 0 && (counts.small > 0 || (counts.unreadable > 0 && has_other_sizes));
    if (looks_like_height && !is_field_settled(table, map, "height_m")) {
        table.note(
            fmt::format("'{0}' is read as the vehicle's height (height_m), because no value in it suits a "
                        "ladder; if it is a ladder's reach, add --map 'reach_m={0}'",
                        heading));
        rename_column(table, *column, "height");
    } else if (ColumnFinder(table, map).take("reach_m") == column) {
        table.note(
            fmt::format("'{0}' is read as a ladder's reach (reach_m); if it is the vehicle's height, add "
                        "--map 'height_m={0}'",
                        heading));
        if (counts.small > 0) {
            table.note(
                fmt::format("{} values in '{}' are too small for a ladder; give the heights of vehicles a "
                            "column of their own, named height_m",
                            counts.small, heading));
        }
    }
}

/// A column of weights that names no unit is in tonnes, unless its values are too large for that.
void name_weight_column(Table& table, const ColumnMap& map) {
    std::optional<std::size_t> column = column_headed(table, map, "وزن");
    if (!column) {
        column = column_headed(table, map, "weight");
    }
    if (!column || map.contains("weight_t") ||
        table.columns[*column].find_first_of("([") != std::string::npos) {
        return;
    }
    const auto is_too_heavy = [&](const Record& record) {
        try {
            return *column < record.cells.size() && !is_null(record.cells[*column]) &&
                   registry::parse_quantity(record.cells[*column], "weight_t", "kg") * 1000 >
                       heaviest_vehicle_t &&
                   search_key(to_text(record.cells[*column])).find_first_not_of("0123456789.,") ==
                       std::string::npos;
        } catch (const InputError&) {
            return false;
        }
    };
    if (std::ranges::any_of(table.records, is_too_heavy)) {
        table.note(fmt::format("'{}' is read in kilograms, because its values are too large for tonnes",
                               printable(table.columns[*column])));
        table.use(*column);
        table.columns[*column] = "vehicle weight (kg)";
    }
}

}  // namespace

void name_vehicle_columns(Table& table, const ColumnMap& map) {
    name_width_column(table, map);
    name_height_column(table, map);
    name_weight_column(table, map);
}

}  // namespace didban::files
