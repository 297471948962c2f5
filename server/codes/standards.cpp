#include "codes/standards.hpp"

#include <algorithm>
#include <set>

#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

void add_rows(StandardTable& table, std::string_view csv) {
    CsvReader reader(csv.substr(csv.starts_with("\xEF\xBB\xBF") ? 3 : 0));
    std::vector<std::string> cells;
    reader.next(cells);
    if (table.columns.empty()) {
        table.columns = cells;
    } else if (cells != table.columns) {
        refuse("line 1: the columns must be {}", join(table.columns, ","));
    }
    std::set<std::string> replaced;
    while (reader.next(cells)) {
        if (cells.size() == 1 && trim(cells[0]).empty()) {
            continue;
        }
        if (cells.size() != table.columns.size()) {
            refuse("line {}: {} cells where {} are needed", reader.line(), cells.size(),
                   table.columns.size());
        }
        TableRow row;
        for (std::size_t column = 0; column < cells.size(); ++column) {
            row[table.columns[column]] = cells[column];
        }
        const std::string key = table.key_of(row);
        if (replaced.insert(key).second) {
            table.rows[key].clear();
        }
        table.rows[key].push_back(std::move(row));
    }
}

std::shared_ptr<const std::vector<StandardTable>> built_in_tables() {
    static const auto tables = [] {
        std::vector<StandardTable> made;
        for (const auto& [name, key_columns] :
             std::initializer_list<std::pair<const char*, std::size_t>>{{"provinces", 1},
                                                                        {"municipalities", 2},
                                                                        {"fire-vehicle-classes", 1},
                                                                        {"hydrant-classes", 1},
                                                                        {"ems-regions", 1},
                                                                        {"ems-zones", 3},
                                                                        {"ems-unit-types", 2},
                                                                        {"ems-staff-posts", 2},
                                                                        {"ems-command-centres", 2},
                                                                        {"radio-codes", 1},
                                                                        {"coast-areas", 1},
                                                                        {"dispatch-protocol", 1},
                                                                        {"agencies", 1}}) {
            add_rows(made.emplace_back(StandardTable{name, {}, key_columns}),
                     embedded_file(fmt::format("data/standards/{}.csv", name)));
        }
        return std::make_shared<const std::vector<StandardTable>>(std::move(made));
    }();
    return tables;
}

}  // namespace

std::string StandardTable::key_of(const TableRow& row) const {
    std::string key = row.at(columns[0]);
    for (std::size_t column = 1; column < key_columns; ++column) {
        key.append(",").append(row.at(columns[column]));
    }
    return key;
}

Standards::Standards(Edition edition, const std::filesystem::path& folder)
    : edition_(edition), tables_(built_in_tables()) {
    if (folder.empty() || !std::filesystem::is_directory(folder)) {
        return;
    }
    std::vector<StandardTable> extended = *tables_;
    for (StandardTable& table : extended) {
        const std::filesystem::path file = folder / (table.name + ".csv");
        try {
            if (std::filesystem::exists(file)) {
                add_rows(table, read_file(file));
            }
        } catch (const InputError& error) {
            refuse("{}, {}; delete the file and use `didban tables load`", file.string(), error.what());
        }
    }
    tables_ = std::make_shared<const std::vector<StandardTable>>(std::move(extended));
}

const StandardTable& Standards::table(std::string_view name) const {
    const auto found = std::ranges::find(*tables_, name, &StandardTable::name);
    if (found == tables_->end()) {
        std::vector<std::string> names;
        std::ranges::transform(*tables_, std::back_inserter(names), &StandardTable::name);
        refuse("there is no table '{}'; {}", printable(name), suggest(name, names));
    }
    return *found;
}

std::span<const TableRow> Standards::rows(std::string_view table_name, std::string_view key) const {
    const auto& all = table(table_name).rows;
    const auto found = all.find(key);
    return found == all.end() ? std::span<const TableRow>() : found->second;
}

const TableRow* Standards::row(std::string_view table_name, std::string_view key) const {
    const std::span<const TableRow> found = rows(table_name, key);
    return found.empty() ? nullptr : found.data();
}

}  // namespace didban
