#include "codes/standards.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <set>

#include "util/csv.hpp"
#include "util/embedded.hpp"
#include "util/error.hpp"
#include "util/file.hpp"
#include "util/suggest.hpp"
#include "util/text.hpp"

namespace didban {

struct TableSet {
    std::vector<StandardTable> tables;
    TableTexts additions;
};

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

std::shared_ptr<const TableSet> built_in_tables() {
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
        return std::make_shared<const TableSet>(TableSet{std::move(made), {}});
    }();
    return tables;
}

TableTexts read_additions(const std::filesystem::path& folder) {
    TableTexts additions;
    for (const StandardTable& table : built_in_tables()->tables) {
        const std::filesystem::path file = folder / (table.name + ".csv");
        if (!folder.empty() && std::filesystem::exists(file)) {
            additions[table.name] = read_file(file);
        }
    }
    return additions;
}

/// `folder` is only for the messages.
std::shared_ptr<const TableSet> extended_tables(const TableTexts& additions,
                                                const std::filesystem::path& folder) {
    if (additions.empty()) {
        return built_in_tables();
    }
    TableSet extended{built_in_tables()->tables, additions};
    for (StandardTable& table : extended.tables) {
        try {
            if (const auto text = additions.find(table.name); text != additions.end()) {
                add_rows(table, text->second);
            }
        } catch (const InputError& error) {
            refuse("{}, {}; delete the file and use `didban tables load`",
                   (folder / (table.name + ".csv")).string(), error.what());
        }
    }
    return std::make_shared<const TableSet>(std::move(extended));
}

}  // namespace

std::string StandardTable::key_of(const TableRow& row) const {
    std::string key = row.at(columns[0]);
    for (std::size_t column = 1; column < key_columns; ++column) {
        key.append(",").append(row.at(columns[column]));
    }
    return key;
}

/// Every set of tables that has been in use. The old ones are kept, because a reader takes no lock and may
/// still hold one of their rows. Tables are small, and change a few times a year.
class Standards::Versions {
public:
    explicit Versions(std::shared_ptr<const TableSet> first) { add(std::move(first)); }

    const TableSet& current() const { return *current_; }

    std::shared_ptr<const TableSet> share_current() {
        const std::scoped_lock lock(lock_);
        return all_.back();
    }

    void add(std::shared_ptr<const TableSet> tables) {
        const std::scoped_lock lock(lock_);
        current_ = all_.emplace_back(std::move(tables)).get();
    }

private:
    std::mutex lock_;
    std::vector<std::shared_ptr<const TableSet>> all_;
    std::atomic<const TableSet*> current_ = nullptr;
};

Standards::Standards(Edition edition, const std::filesystem::path& folder)
    : edition_(edition),
      versions_(std::make_shared<Versions>(extended_tables(read_additions(folder), folder))) {}

Standards::Standards(Edition edition, const TableTexts& additions)
    : edition_(edition), versions_(std::make_shared<Versions>(extended_tables(additions, "tables"))) {}

const std::vector<StandardTable>& Standards::tables() const {
    return versions_->current().tables;
}

const TableTexts& Standards::additions() const {
    return versions_->current().additions;
}

void Standards::replace_tables(const Standards& newer) {
    versions_->add(newer.versions_->share_current());
}

const StandardTable& Standards::table(std::string_view name) const {
    const std::vector<StandardTable>& all = tables();
    const auto found = std::ranges::find(all, name, &StandardTable::name);
    if (found == all.end()) {
        std::vector<std::string> names;
        std::ranges::transform(all, std::back_inserter(names), &StandardTable::name);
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
