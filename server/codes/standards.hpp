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

/// Cells by column name.
using TableRow = std::map<std::string, std::string, std::less<>>;

struct StandardTable {
    std::string name;
    std::vector<std::string> columns;
    /// The first so many columns are the key. A few keys have several rows, such as a zone that two centres
    /// share.
    std::size_t key_columns = 1;
    /// By the key's cells, joined with commas.
    std::map<std::string, std::vector<TableRow>, std::less<>> rows;

    std::string key_of(const TableRow& row) const;
};

/// The tables of the national standards. Cheap to copy, and safe to share between threads.
class Standards {
public:
    /// The built-in tables, extended by the operator's files in `folder` if it exists. An operator's rows
    /// take the place of built-in ones with the same key.
    explicit Standards(Edition edition = Edition::y1402, const std::filesystem::path& folder = {});

    Edition edition() const { return edition_; }

    const std::vector<StandardTable>& tables() const { return *tables_; }

    /// Throws InputError that lists the tables.
    const StandardTable& table(std::string_view name) const;

    std::span<const TableRow> rows(std::string_view table_name, std::string_view key) const;

    /// The first of rows(), or null.
    const TableRow* row(std::string_view table_name, std::string_view key) const;

private:
    Edition edition_;
    std::shared_ptr<const std::vector<StandardTable>> tables_;
};

}  // namespace didban
