#include "services/imports/code_tables.hpp"

#include "dispatch/protocol.hpp"
#include "files/import/standard_tables.hpp"
#include "services/reloading/shared_tables.hpp"
#include "util/csv.hpp"

namespace didban::services {

std::vector<std::string> cells_of(const StandardTable& table, const TableRow& row) {
    std::vector<std::string> cells;
    cells.reserve(table.columns.size());
    for (const std::string& column : table.columns) {
        cells.push_back(row.at(column));
    }
    return cells;
}

std::vector<TableRow> rows_of(const StandardTable& table) {
    std::vector<TableRow> rows;
    for (const auto& [key, same] : table.rows) {
        rows.insert(rows.end(), same.begin(), same.end());
    }
    return rows;
}

std::vector<TableRow> read_code_table(const Workspace& workspace, const StandardTable& table,
                                      const std::filesystem::path& path, const files::ReadOptions& options,
                                      const FindingsListener& report) {
    const files::Table file = read_table_file(path, options);
    files::TableRows read =
        files::read_standard_table(table, file, options.map, workspace.standards, [&](const TableRow& row) {
            if (table.name == "dispatch-protocol") {
                dispatch::read_scenario(row, workspace.standards);
            }
        });
    report(path, file, read.bad);
    if (!read.bad.empty()) {
        refuse("nothing was loaded; mend those rows");
    }
    return std::move(read.rows);
}

void save_code_table(const Workspace& workspace, StandardTable table, const std::vector<TableRow>& rows) {
    for (const TableRow& row : rows) {
        table.rows.erase(table.key_of(row));
    }
    for (const TableRow& row : rows) {
        table.rows[table.key_of(row)].push_back(row);
    }
    const Standards built_in;
    std::erase_if(table.rows, [&](const auto& entry) {
        return std::ranges::equal(entry.second, built_in.rows(table.name, entry.first));
    });
    std::string csv = csv_record(table.columns);
    for (const TableRow& row : rows_of(table)) {
        csv += csv_record(cells_of(table, row));
    }
    TableTexts additions = workspace.standards.additions();
    additions[table.name] = csv;
    // The protocol names rows of other tables, which `--replace` may have taken away.
    dispatch::all_scenarios(Standards(workspace.settings.edition, additions));
    if (workspace.settings.store_url.empty()) {
        write_if_changed(table_file(workspace.tables_folder(), table.name), csv);
    } else {
        share_table(workspace, table.name, csv);
    }
}

}  // namespace didban::services
