#pragma once

#include "files/readers/sheets/header.hpp"
#include "files/readers/table_readers.hpp"

namespace didban::files {

/// Builds a table from rows of text. It finds the header even if there are titles above it.
class GridReader {
public:
    explicit GridReader(const ReadOptions& options) : options_(options) {}

    void add(const SheetRow& row);
    Table finish();

private:
    void start_table();
    void add_row(const SheetRow& row);

    const ReadOptions& options_;
    Table table_;
    /// The rows that make up the header, without their last blank cells.
    std::vector<std::vector<std::string>> header_rows_;
    /// The first rows are kept here until the header is chosen.
    std::vector<SheetRow> held_;
};

}  // namespace didban::files
