#include <algorithm>

#include "app/file_import.hpp"
#include "app/listing.hpp"
#include "app/table_printer.hpp"
#include "core/csv.hpp"
#include "core/file.hpp"
#include "dispatch/protocol.hpp"
#include "registry/standard_tables.hpp"

namespace didban {
namespace {

std::vector<std::string> cells_of(const StandardTable& table, const TableRow& row) {
    std::vector<std::string> cells;
    cells.reserve(table.columns.size());
    for (const std::string& column : table.columns) {
        cells.push_back(row.at(column));
    }
    return cells;
}

std::vector<TableRow> all_rows(const StandardTable& table) {
    std::vector<TableRow> rows;
    for (const auto& [key, same] : table.rows) {
        rows.insert(rows.end(), same.begin(), same.end());
    }
    return rows;
}

void write_table(const StandardTable& table, const std::vector<TableRow>& rows, FeatureSink& sink) {
    LayerSchema schema{.name = table.name, .geometry = GeometryType::none};
    for (const std::string& column : table.columns) {
        schema.fields.push_back({column});
    }
    sink.begin(schema);
    for (const TableRow& row : rows) {
        const std::vector<std::string> cells = cells_of(table, row);
        sink.add({}, std::vector<Value>(cells.begin(), cells.end()));
    }
    sink.finish();
}

int list_tables(const Arguments& arguments) {
    const Workspace workspace(arguments);
    TablePrinter printer(arguments.has("--json"));
    printer.begin({.fields = {{"table"}, {"rows", FieldType::integer}, {"extended", FieldType::boolean}}});
    for (const StandardTable& table : workspace.standards.tables()) {
        printer.add({}, std::vector<Value>{
                            table.name, static_cast<std::int64_t>(all_rows(table).size()),
                            std::filesystem::exists(workspace.tables_folder() / (table.name + ".csv"))});
    }
    printer.finish();
    return 0;
}

int show_table(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const StandardTable& table = workspace.standards.table(*arguments.get("TABLE"));
    write_table(table, all_rows(table), *open_rows(arguments));
    return 0;
}

/// Only what differs from the built-in table is kept, so that a later release's corrections still show.
void save(const Workspace& workspace, StandardTable table, const std::vector<TableRow>& rows) {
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
    for (const TableRow& row : all_rows(table)) {
        csv += csv_record(cells_of(table, row));
    }
    make_folder(workspace.tables_folder());
    replace_file(workspace.tables_folder() / (table.name + ".csv"), csv);
}

int run_load(const Arguments& arguments) {
    const Workspace workspace(arguments);
    const std::string name = *arguments.get("TABLE");
    const Standards built_in;
    const StandardTable& target = (arguments.has("--replace") ? built_in : workspace.standards).table(name);
    const std::string path = *arguments.get("FILE");
    const ReadOptions options = read_options(arguments, "");
    const Table file = read_table_file(path, options);
    const TableRows read =
        read_standard_table(target, file, options.map, workspace.standards, [&](const TableRow& row) {
            if (name == "dispatch-protocol") {
                read_scenario(row, workspace.standards);
            }
        });
    print_findings(path, file, read.bad);
    if (!read.bad.empty()) {
        refuse("nothing was loaded; mend those rows");
    }
    write_table(target, read.rows, *open_rows(arguments));
    if (!arguments.has("--dry-run")) {
        save(workspace, target, read.rows);
        fmt::print(stderr, "Loaded {} rows into {}. A running server uses them once it is restarted.\n",
                   read.rows.size(), name);
    }
    return 0;
}

}  // namespace

Command tables_command() {
    const Option table{"TABLE", "As `didban tables` lists it", Option::required};
    std::vector<Option> loading = file_options();
    loading.insert(loading.end(),
                   {table,
                    {"FILE", "CSV, XLSX or ODS", Option::required},
                    {"--replace", "Drop the rows that were loaded before", Option::flag},
                    {"--dry-run", "Check the file and show its rows, storing nothing", Option::flag}});
    return {"tables",
            "List, show and extend the tables of the national standards",
            {},
            list_tables,
            {{"show",
              "Print a table, or write it for editing",
              {table, {"--output,-o", "Write a .csv or .xlsx file", Option::value, "FILE"}},
              show_table},
             {"load", "Add rows to a table, such as a missing annex", loading, audited(run_load)}}};
}

}  // namespace didban
