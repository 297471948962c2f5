#include "files/import/quantity_columns.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>
#include <variant>

#include "codes/persian.hpp"
#include "files/import/short_list.hpp"
#include "registry/measures.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

struct LikelyRange {
    std::string_view field;
    double least;
    double most;
};

/// These limits are below or above what l/s, psi, metres of water and tonnes usually give.
constexpr std::array<LikelyRange, 3> likely_ranges{
    {{"flow_lpm", 60, HUGE_VAL}, {"pressure_bar", 0, 20}, {"water_l", 50, HUGE_VAL}}};

/// A heading that is only «واحد» may also mean a department, so its values must be units of this quantity.
std::optional<std::size_t> find_unit_column(const Table& table, std::size_t column, std::string_view field) {
    const std::string name = search_key(table.columns[column]);
    for (std::size_t other = 0; other < table.columns.size(); ++other) {
        const std::string key = search_key(table.columns[other]);
        const auto holds_unit = [&](const Record& record) {
            return registry::find_measure(to_text(record.cells[other]), field).has_value();
        };
        for (const std::string word : {"واحد", "unit", "units"}) {
            if (key == word + name || key == name + word ||
                (key == word && other == column + 1 && std::ranges::any_of(table.records, holds_unit))) {
                return other;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::string apply_unit_column(Table& table, std::size_t column, std::string_view field) {
    const std::optional<std::size_t> unit_column =
        registry::own_measure(field) ? find_unit_column(table, column, field) : std::nullopt;
    if (!unit_column) {
        return "";
    }
    std::set<std::string> units;
    for (Record& record : table.records) {
        const std::string number = to_text(record.cells[column]);
        const std::string unit = to_text(record.cells[*unit_column]);
        const bool is_bare_number =
            !number.empty() && normalize(number).find_first_not_of("0123456789.,/' ") == std::string::npos;
        if (!is_bare_number || unit.empty()) {
            continue;
        }
        // A unit that is not known is written too, so that its row is refused.
        record.cells[column] = fmt::format("{} {}", number, unit);
        if (const std::optional<registry::Measure> measure = registry::find_measure(unit, field)) {
            units.insert(measure->unit);
        }
    }
    return join(std::vector(units.begin(), units.end()), ", ");
}

void note_unusual_quantities(const std::vector<AssetRow>& rows, Table& table) {
    for (const LikelyRange& range : likely_ranges) {
        ShortList unusual;
        for (const AssetRow& row : rows) {
            const auto* value = std::get_if<double>(&lookup(row.asset.fields, range.field));
            if (value != nullptr && *value != 0 && (*value < range.least || *value > range.most)) {
                unusual.add(row.number, fmt::format("{}", *value));
            }
        }
        if (!unusual.empty()) {
            table.note(
                fmt::format("these rows have an unusual {}; if the column is in another unit, write that "
                            "unit in its heading: {}",
                            range.field, unusual.text()));
        }
    }
}

}  // namespace didban::files
