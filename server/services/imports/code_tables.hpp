#pragma once

#include "services/imports/file_import.hpp"

namespace didban::services {

/// Returns a row's values in the order of the table's columns.
std::vector<std::string> cells_of(const StandardTable& table, const TableRow& row);
std::vector<TableRow> rows_of(const StandardTable& table);

/// Reads an operator's rows for one of the tables of the standards. Throws InputError if any row is bad.
std::vector<TableRow> read_code_table(const Workspace& workspace, const StandardTable& table,
                                      const std::filesystem::path& path, const files::ReadOptions& options,
                                      const FindingsListener& report);

/// Adds the rows to the table in the data folder, or in the store if that is PostgreSQL. Only what differs
/// from the built-in table is kept, so that a later release's corrections still show.
void save_code_table(const Workspace& workspace, StandardTable table, const std::vector<TableRow>& rows);

}  // namespace didban::services
