#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace didban {

enum class Edition { y1398 = 1398, y1402 = 1402 };

/// The cells of one row, by column name.
using TableRow = std::map<std::string, std::string, std::less<>>;

struct StandardTable {
    std::string name;
    std::vector<std::string> columns;
    /// How many of the first columns form the key. A few keys have several rows, such as a zone that two
    /// centres share.
    std::size_t key_columns = 1;
    /// The rows by their key, which is the key columns' cells joined with commas.
    std::map<std::string, std::vector<TableRow>, std::less<>> rows;

    std::string key_of(const TableRow& row) const;
};

/// The operator's additions to the tables, as CSV, by the name of the table.
using TableTexts = std::map<std::string, std::string>;

/// The tables of the national standards. The object is cheap to copy and safe to share between threads. All
/// copies follow replace_tables(), so a row that one call found may be missing in the next. References to
/// tables and rows stay valid for as long as any copy exists.
class Standards {
public:
    /// Loads the built-in tables, extended by the operator's files in `folder` if it exists. An operator's
    /// rows take the place of built-in ones with the same key.
    explicit Standards(Edition edition = Edition::y1402, const std::filesystem::path& folder = {});

    /// Works like the other constructor, for files that have been read already.
    Standards(Edition edition, const TableTexts& additions);

    Edition edition() const { return edition_; }

    const std::vector<StandardTable>& tables() const;
    const TableTexts& additions() const;

    /// Makes this object and all its copies use the tables of `newer`. Any thread may be reading them.
    void replace_tables(const Standards& newer);

    /// Returns the table with this name. If there is none, throws InputError that lists the tables.
    const StandardTable& table(std::string_view name) const;

    std::span<const TableRow> rows(std::string_view table_name, std::string_view key) const;

    /// Returns the first row with this key, or null if there is none.
    const TableRow* row(std::string_view table_name, std::string_view key) const;

private:
    class Versions;

    Edition edition_;
    std::shared_ptr<Versions> versions_;
};

}  // namespace didban
