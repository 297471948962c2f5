#include "files/import/table.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "codes/terms.hpp"
#include "registry/measures.hpp"
#include "registry/words.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

/// Returns a heading's search key, without any unit or remark in brackets.
std::string key_of(std::string_view heading) {
    return search_key(heading.substr(0, heading.find_first_of("([")));
}

/// Returns the search keys of each field's usual names, the best first.
const std::map<std::string, std::vector<std::string>, std::less<>>& usual_names() {
    static const auto names = [] {
        std::map<std::string, std::vector<std::string>, std::less<>> made;
        CsvReader reader(embedded_file("data/columns.csv"));
        std::vector<std::string> cells;
        for (reader.next(cells); reader.next(cells);) {
            std::ranges::transform(split(cells.at(1), ';'), std::back_inserter(made[cells[0]]), search_key);
        }
        // The names that Didban shows are read too. But «نوع» and the like are too general to claim a column.
        for (auto& [field, keys] : made) {
            const Term* shown = find_term("field", field);
            if (shown != nullptr && !registry::is_listed_word("general_heading", key_of(shown->name.fa))) {
                keys.insert(keys.end(), {key_of(shown->name.fa), key_of(shown->name.en)});
            }
        }
        return made;
    }();
    return names;
}

bool is_named(std::string_view heading, std::string_view name) {
    return !name.empty() && search_key(heading) == search_key(name);
}

}  // namespace

void Table::note(const std::string& text) {
    if (std::ranges::find(notes, text) == notes.end()) {
        notes.push_back(text);
    }
}

ColumnUse& Table::use(std::size_t column) {
    while (uses.size() < columns.size()) {
        uses.push_back({columns[uses.size()]});
    }
    return uses.at(column);
}

ColumnMap parse_column_map(const std::vector<std::string>& pairs) {
    ColumnMap map;
    for (const std::string& pair : pairs) {
        const std::size_t sign = pair.find('=');
        if (sign == std::string::npos) {
            refuse("--map {}: write FIELD=COLUMN, such as name=SITE_NAME", printable(pair));
        }
        std::string field(trim(pair.substr(0, sign)));
        std::string column(trim(pair.substr(sign + 1)));
        if (!usual_names().contains(field) && usual_names().contains(column)) {
            std::swap(field, column);
        }
        if (!usual_names().contains(field)) {
            std::vector<std::string> fields;
            std::ranges::transform(usual_names(), std::back_inserter(fields),
                                   [](const auto& entry) { return entry.first; });
            refuse("--map {}: there is no such field; {}", printable(pair), suggest(field, fields));
        }
        map[field] = column;
    }
    return map;
}

bool is_known_heading(std::string_view heading, const ColumnMap& map) {
    const std::string key = key_of(heading);
    return std::ranges::any_of(
               usual_names(), [&](const auto& field) { return std::ranges::count(field.second, key) > 0; }) ||
           std::ranges::any_of(map, [&](const auto& pair) {
               return !numbered_column(pair.second) && is_named(heading, pair.second);
           });
}

std::optional<std::size_t> numbered_column(std::string_view name) {
    constexpr std::string_view prefix = "column_";
    const std::optional<std::int64_t> number =
        whole_number(normalize(name.substr(name.starts_with(prefix) ? prefix.size() : 0)));
    return number > 0 && number <= 1000 ? std::optional<std::size_t>(*number - 1) : std::nullopt;
}

ColumnFinder::ColumnFinder(const Table& table, const ColumnMap& map)
    : table_(table), map_(map), taken_(table.columns.size()) {
    for (const std::size_t column : table.spent_columns) {
        taken_[column] = true;
    }
}

void ColumnFinder::record_uses(Table& table) const {
    for (const auto& [column, field] : fields_) {
        ColumnUse& use = table.use(column);
        use.field = field == "sender" ? "code" : field;
        const std::optional<registry::Measure> own = registry::own_measure(field);
        const auto has_value = [&, place = column](const Record& record) {
            return !is_null(record.cells[place]);
        };
        if (own && std::ranges::any_of(table.records, has_value)) {
            use.unit = registry::measure_in_heading(table.columns[column], field).value_or(*own).unit;
        }
    }
}

std::string ColumnFinder::headings() const {
    return printable(join(table_.columns, ", "), 600);
}

std::optional<std::size_t> ColumnFinder::take_next(std::string_view field) {
    if (map_.contains(field)) {
        const bool is_done =
            std::ranges::any_of(fields_, [&](const auto& entry) { return entry.second == field; });
        return is_done ? std::nullopt : take(field);
    }
    for (const std::string& name : usual_names().find(field)->second) {
        for (std::size_t column = 0; column < taken_.size(); ++column) {
            if (!taken_[column] && key_of(table_.columns[column]) == name) {
                drop(column);
                fields_[column] = field;
                return column;
            }
        }
    }
    return std::nullopt;
}

std::optional<std::size_t> ColumnFinder::take(std::string_view field) {
    const auto only = [&](const auto& fits) -> std::optional<std::size_t> {
        std::optional<std::size_t> found;
        for (std::size_t column = 0; column < taken_.size(); ++column) {
            if (!fits(column)) {
                continue;
            }
            if (found) {
                refuse("columns {} and {} could both be {} ('{}', '{}'); rename one, or choose with --map",
                       *found + 1, column + 1, field, printable(table_.columns[*found]),
                       printable(table_.columns[column]));
            }
            found = column;
        }
        if (found) {
            drop(*found);
            fields_[*found] = field;
        }
        return found;
    };
    if (const auto chosen = map_.find(field); chosen != map_.end()) {
        const std::string& name = chosen->second;
        auto found = only([&](std::size_t column) { return table_.columns[column] == name; });
        if (!found) {
            found = only([&](std::size_t column) { return is_named(table_.columns[column], name); });
        }
        if (!found) {
            found = only([&](std::size_t column) { return numbered_column(name) == column; });
        }
        if (!found && !name.empty()) {
            refuse("--map {}={}: there is no such column among {}", field, printable(name), headings());
        }
        return found;
    }
    std::vector<std::string> keys;
    for (std::size_t column = 0; column < taken_.size(); ++column) {
        const std::string& heading = table_.columns[column];
        const bool is_mapped = std::ranges::any_of(map_, [&](const auto& pair) {
            return is_named(heading, pair.second) || numbered_column(pair.second) == column;
        });
        keys.push_back(taken_[column] || is_mapped ? "" : key_of(heading));
    }
    for (const std::string& name : usual_names().find(field)->second) {
        if (const auto found = only([&](std::size_t column) { return keys[column] == name; })) {
            return found;
        }
    }
    if (!registry::own_measure(field)) {
        return std::nullopt;
    }
    // A unit of measure may also follow the name without brackets.
    for (std::size_t column = 0; column < keys.size(); ++column) {
        if (!keys[column].empty()) {
            keys[column] = key_of(registry::without_measure(table_.columns[column], field));
        }
    }
    for (const std::string& name : usual_names().find(field)->second) {
        if (const auto found = only([&](std::size_t column) { return keys[column] == name; })) {
            return found;
        }
    }
    return std::nullopt;
}

}  // namespace didban::files
