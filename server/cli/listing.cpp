#include "cli/listing.hpp"

#include "cli/table_printer.hpp"
#include "files/export/export.hpp"
#include "registry/lookup.hpp"

namespace didban::cli {

std::optional<registry::AssetLayer> layer_option(const Arguments& arguments) {
    const std::optional<std::string> name = arguments.get("--layer");
    return name ? std::optional(registry::asset_layer_named(*name)) : std::nullopt;
}

std::unique_ptr<FeatureSink> open_rows(const Arguments& arguments) {
    return arguments.has("--output")
               ? files::open_table_export(*arguments.get("--output"), arguments.has("--persian"))
               : std::make_unique<TablePrinter>(arguments.has("--json"));
}

void print_rows(const std::vector<Properties>& rows, const Arguments& arguments) {
    if (rows.empty()) {
        return;
    }
    LayerSchema schema{.geometry = GeometryType::none};
    for (const auto& [name, value] : rows.front()) {
        schema.fields.push_back({name});
    }
    TablePrinter printer(arguments.has("--json"));
    printer.begin(schema);
    for (const Properties& row : rows) {
        std::vector<Value> values;
        for (const auto& [name, value] : row) {
            values.push_back(value);
        }
        printer.add({}, values);
    }
    printer.finish();
}

}  // namespace didban::cli
