#include "files/import/standard_tables.hpp"

#include <algorithm>
#include <regex>
#include <set>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Columns = std::map<std::string, std::size_t>;

/// Returns the pattern that each normalized cell must match. The key is "TABLE/COLUMN", or the column alone.
const std::map<std::string, std::string>& cell_patterns() {
    static const std::string status =
        "(at_base|available|dispatched|en_route|on_scene|transporting|at_hospital|out_of_service)";
    static const std::map<std::string, std::string> patterns{
        {"provinces/code", "[^ -~]{4}"},
        {"municipalities/code", "(?!000)[0-9]{3}|"},
        {"fire-vehicle-classes/code", "[0-9]{3}"},
        {"hydrant-classes/code", "[0-9]"},
        {"ems-staff-posts/code", "0[023][1-9]"},
        {"ems-command-centres/code", "[1-9][0-9]{2}"},
        {"radio-codes/code", "10-[0-9]{1,3}|[0-9]{3}"},
        {"scenario", "[a-z0-9]+(-[a-z0-9]+)*"},
        {"source", "|protocol|ours"},
        {"agency", "[^;,]+"},
        {"edition", "1398|1402"},
        {"mounting", "pillar|underground"},
        {"outlets_2_5_inch", "[0-9]"},
        {"outlets_4_inch", "[0-9]"},
        {"special_wrench", "yes|no"},
        {"number", "[0-9]{1,2}"},
        {"letter", "[A-Z]"},
        {"letters", "([A-Z])\\1?"},
        {"spoken", "[A-Za-z-]{3,}"},
        {"personnel_digit", "[0-9]"},
        {"zone", "[2-9]"},
        {"first_base", "[0-9]{1,2}"},
        {"last_base", "[0-9]{1,2}"},
        {"fleet", "light|special"},
        {"first_digit", "[1-9]"},
        {"last_digit", "[1-9]"},
        {"type", "[a-z_]+"},
        {"digit", "[0-9]"},
        {"sets_status", "|" + status + "(, or " + status + " after " + status + ")?"},
        {"handling", "|private|alert|private alert"}};
    return patterns;
}

bool is_optional(const std::string& column) {
    return column.ends_with("_en") || column == "sets_status" || column == "handling" || column == "source" ||
           column == "notify";
}

Columns find_columns(const StandardTable& target, const Table& file, const ColumnMap& map) {
    const bool is_towns = target.name == "municipalities";
    ColumnFinder finder(file, map);
    Columns found;
    const auto take = [&](const std::string& name, std::string_view usual) {
        const auto exact = std::ranges::find(file.columns, search_key(name), search_key);
        std::optional<std::size_t> column;
        if (exact != file.columns.end() && !map.contains(usual)) {
            column = exact - file.columns.begin();
        } else if (!usual.empty()) {
            column = finder.take(usual);
        }
        if (column) {
            found[name] = *column;
        }
    };
    for (const std::string& name : target.columns) {
        if (name == "name_fa") {
            take(name, "name");
        } else if (name == "code" || name == "province" || name == "name_en") {
            take(name, name);
        } else {
            take(name, "");
        }
    }
    if (is_towns) {
        take("founded", "founded");
        if (!found.contains("name_fa")) {
            take("name_fa", "municipality");
        }
    }
    for (const std::string& name : target.columns) {
        if (!found.contains(name) && !is_optional(name) && !(name == "code" && found.contains("founded"))) {
            refuse("it has no column {}{}; the table's columns are {}, and the file has {}", name,
                   is_towns && name == "code" ? ", nor one of founding years" : "",
                   join(target.columns, ", "), finder.headings());
        }
    }
    return found;
}

std::string province_letters(const std::string& typed, const Standards& standards) {
    const std::string key = search_key(typed);
    for (const auto& [letters, rows] : standards.table("provinces").rows) {
        if (key == letters || key == search_key(rows.front().at("name_fa")) ||
            key == search_key(rows.front().at("name_en"))) {
            return letters;
        }
    }
    refuse("no province has the letters or name '{}'", printable(typed));
}

std::string check_cell(const StandardTable& target, const std::string& column, const std::string& typed,
                       const Standards& standards) {
    if (column == "province") {
        return province_letters(typed, standards);
    }
    auto pattern = cell_patterns().find(target.name + "/" + column);
    if (pattern == cell_patterns().end()) {
        pattern = cell_patterns().find(column);
    }
    if (pattern == cell_patterns().end()) {
        if (typed.empty() && column.ends_with("_fa")) {
            refuse("{} is blank", column);
        }
        return typed;
    }
    std::string text = target.name == "provinces" ? search_key(typed) : normalize(typed);
    // Spreadsheets drop leading zeros.
    if (column == "code" && all_digits(text) && text.size() < 3 && target.name != "hydrant-classes") {
        text.insert(0, 3 - text.size(), '0');
    }
    if (text.size() > 100 || !std::regex_match(text, std::regex(pattern->second))) {
        refuse("{} cannot be '{}'; see `didban tables show {}` for its form", column, printable(typed),
               target.name);
    }
    return text;
}

struct Unnumbered {
    int founded;
    TableRow row;
};

int founding_year(const std::string& typed) {
    const std::string year = normalize(typed).substr(0, 4);
    if (!all_digits(year) || year < "1200" || year >= "1600" || year.size() != 4) {
        refuse("it has no code, and '{}' is not a Jalali founding year", printable(typed));
    }
    return std::stoi(year);
}

void number_towns(std::vector<Unnumbered> towns, const StandardTable& known, std::vector<TableRow>& rows) {
    std::map<std::string, int> highest;
    std::map<std::string, TableRow> by_name;
    const auto note = [&](const TableRow& row) {
        int& number = highest[row.at("province")];
        number = std::max(number, std::stoi(row.at("code")));
        by_name[row.at("province") + search_key(row.at("name_fa"))] = row;
    };
    for (const auto& [key, same] : known.rows) {
        note(same.front());
    }
    std::ranges::for_each(rows, note);
    std::ranges::stable_sort(towns, [](const Unnumbered& left, const Unnumbered& right) {
        return left.founded != right.founded ? left.founded < right.founded
                                             : persian_less(left.row.at("name_fa"), right.row.at("name_fa"));
    });
    for (auto& [founded, row] : towns) {
        // A municipality keeps the number that it already has, because that number is painted on doors and
        // vehicles.
        const auto before = by_name.find(row["province"] + search_key(row["name_fa"]));
        if (before != by_name.end() && row["name_en"].empty()) {
            row["name_en"] = before->second.at("name_en");
        }
        row["code"] = before != by_name.end() ? before->second.at("code")
                                              : fmt::format("{:03}", ++highest[row["province"]]);
        if (row["code"].size() > 3) {
            refuse("the province {} has more than 999 municipalities", row["province"]);
        }
        rows.push_back(row);
    }
}

}  // namespace

TableRows read_standard_table(const StandardTable& target, const Table& file, const ColumnMap& map,
                              const Standards& standards,
                              const std::function<void(const TableRow&)>& check_row) {
    const Columns columns = find_columns(target, file, map);
    TableRows read;
    std::vector<Unnumbered> towns;
    std::set<std::string> keys;
    for (const Record& record : file.records) {
        const auto cell = [&](const std::string& name) {
            return columns.contains(name) ? to_text(record.cells[columns.at(name)]) : "";
        };
        try {
            if (!record.fault.empty()) {
                refuse("{}", record.fault);
            }
            TableRow row;
            for (const std::string& name : target.columns) {
                row[name] = check_cell(target, name, cell(name), standards);
            }
            // Columns that the file lacks keep their values. Otherwise a file could make a private radio code
            // public by accident.
            if (const TableRow* before = standards.row(target.name, target.key_of(row))) {
                for (const std::string& name : target.columns) {
                    if (!columns.contains(name)) {
                        row[name] = before->at(name);
                    }
                }
            }
            if (check_row) {
                check_row(row);
            }
            const bool needs_number = target.name == "municipalities" && row["code"].empty();
            const std::string key = target.key_of(row) + (needs_number ? search_key(row["name_fa"]) : "");
            if (!keys.insert(key).second && target.name != "ems-zones") {
                refuse("{} is there twice", key);
            }
            if (needs_number) {
                towns.push_back({founding_year(cell("founded")), row});
            } else {
                read.rows.push_back(row);
            }
        } catch (const InputError& error) {
            read.bad.push_back({record.number, error.what()});
        }
    }
    if (!towns.empty()) {
        number_towns(std::move(towns), target, read.rows);
    }
    return read;
}

void check_added_rows(const StandardTable& table, const Standards& standards) {
    const Standards built_in;
    for (const auto& [key, rows] : table.rows) {
        if (std::ranges::equal(rows, built_in.rows(table.name, key))) {
            continue;
        }
        for (const TableRow& row : rows) {
            for (const auto& [column, cell] : row) {
                if (check_cell(table, column, cell, standards) != cell) {
                    refuse("{} cannot be '{}'; see `didban tables show {}` for its form", column,
                           printable(cell), table.name);
                }
            }
        }
    }
}

}  // namespace didban::files
