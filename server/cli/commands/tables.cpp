#include <algorithm>

#include "cli/file_options.hpp"
#include "cli/listing.hpp"
#include "cli/table_printer.hpp"
#include "cli/workspace_options.hpp"
#include "services/imports/code_tables.hpp"

namespace didban::cli {
namespace {

void write_table(const StandardTable& table, const std::vector<TableRow>& rows, FeatureSink& sink) {
    LayerSchema schema{.name = table.name, .geometry = GeometryType::none};
    for (const std::string& column : table.columns) {
        schema.fields.push_back({column});
    }
    sink.begin(schema);
    for (const TableRow& row : rows) {
        const std::vector<std::string> cells = services::cells_of(table, row);
        sink.add({}, std::vector<Value>(cells.begin(), cells.end()));
    }
    sink.finish();
}

int list_tables(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    TablePrinter printer(arguments.has("--json"));
    printer.begin({.fields = {{"table"}, {"rows", FieldType::integer}, {"extended", FieldType::boolean}}});
    for (const StandardTable& table : workspace.standards.tables()) {
        printer.add({},
                    std::vector<Value>{table.name, static_cast<std::int64_t>(services::rows_of(table).size()),
                                       workspace.standards.additions().contains(table.name)});
    }
    printer.finish();
    return 0;
}

int show_table(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const StandardTable& table = workspace.standards.table(*arguments.get("TABLE"));
    write_table(table, services::rows_of(table), *open_rows(arguments));
    return 0;
}

int run_load(const Arguments& arguments) {
    const services::Workspace workspace = open_workspace(arguments);
    const std::string name = *arguments.get("TABLE");
    const Standards built_in;
    const StandardTable& target = (arguments.has("--replace") ? built_in : workspace.standards).table(name);
    const std::vector<TableRow> rows = services::read_code_table(workspace, target, *arguments.get("FILE"),
                                                                 read_options(arguments, ""), print_findings);
    write_table(target, rows, *open_rows(arguments));
    if (!arguments.has("--dry-run")) {
        services::save_code_table(workspace, target, rows);
        fmt::print(stderr, "Loaded {} rows into {}. A running server uses them within seconds.\n",
                   rows.size(), name);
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

}  // namespace didban::cli
