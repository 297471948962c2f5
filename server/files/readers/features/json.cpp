#include <simdjson.h>

#include <algorithm>

#include "files/readers/features/feature_reader.hpp"
#include "files/readers/nested_columns.hpp"
#include "files/readers/sheets/grid.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

namespace dom = simdjson::dom;

Table read_with_driver(const std::string& text, const char* driver, const ReadOptions& options,
                       Locator& locator) {
    refuse_if_it_names_a_file(text);
    const MemoryFile file("import.json", text);
    const bool is_esri = std::string_view(driver) == "ESRIJSON";
    // Dates are read as text, because GDAL would take a Jalali date for a Gregorian one.
    const GDALDatasetUniquePtr dataset =
        open_dataset((is_esri ? "ESRIJSON:" : "") + file.path(), {driver},
                     {is_esri ? "FEATURE_SERVER_PAGING=NO" : "DATE_AS_STRING=YES"});
    if (dataset->GetLayerCount() == 0) {
        refuse("it has no sheet or layer with anything in it");
    }
    return read_features(*dataset->GetLayer(0), {}, options, locator);
}

Table read_objects(dom::array objects, const ReadOptions& options) {
    Table table;
    for (const dom::element element : objects) {
        Record record{table.records.size() + 1};
        if (dom::object object; element.get(object) == simdjson::SUCCESS) {
            for (const dom::key_value_pair member : object) {
                const std::size_t column = find_or_add_column(table, member.key);
                record.cells.resize(std::max(record.cells.size(), column + 1));
                record.cells[column] = cell_of_json(member.value);
            }
        } else {
            record.fault = "it is not a JSON object";
        }
        add_record(table, std::move(record), options);
    }
    fill_records(table);
    return table;
}

Table read_arrays(dom::array rows, const ReadOptions& options) {
    GridReader grid(options);
    SheetRow row;
    for (const dom::element element : rows) {
        ++row.number;
        row.cells.clear();
        dom::array cells;
        if (element.get(cells) != simdjson::SUCCESS) {
            refuse("row {}: it is not a JSON array", row.number);
        }
        for (const dom::element cell : cells) {
            row.cells.push_back(to_text(cell_of_json(cell)));
        }
        grid.add(row);
    }
    return grid.finish();
}

/// Returns the arrays of objects in a reply such as {"count": 2, "items": [...]}, and adds their names.
std::vector<dom::array> lists_in(dom::object reply, std::vector<std::string>& names) {
    std::vector<dom::array> lists;
    for (const dom::key_value_pair member : reply) {
        if (member.value.at(0).is_object()) {
            names.emplace_back(member.key);
            lists.push_back(member.value.get_array().value());
        }
    }
    return lists;
}

bool has_text(simdjson::simdjson_result<dom::element> element, std::string_view wanted) {
    std::string_view text;
    return element.get(text) == simdjson::SUCCESS && text == wanted;
}

/// GDAL needs the list of fields and the type of geometry that a server writes, which a script often leaves
/// out.
std::string with_esri_fields(const std::string& text, dom::element root) {
    dom::object attributes;
    if (root["fields"].is_array() || root["fieldAliases"].is_object() ||
        root["features"].at(0)["attributes"].get(attributes) != simdjson::SUCCESS) {
        return text;
    }
    std::string start;
    JsonWriter json(start);
    json.begin_object();
    if (!root["geometryType"].is_string()) {
        const bool has_rings = root["features"].at(0)["geometry"]["rings"].is_array();
        json.member("geometryType", std::string(has_rings ? "esriGeometryPolygon" : "esriGeometryPoint"));
    }
    json.key("fieldAliases").begin_object();
    for (const dom::key_value_pair attribute : attributes) {
        json.member(attribute.key, std::string(attribute.key));
    }
    json.end_object();
    return start + "," + text.substr(text.find('{') + 1);
}

/// Names a column by its alias if only the alias is a usual heading. GDAL 3.6 does not pass aliases on.
void use_esri_aliases(dom::element root, Table& table, const ColumnMap& map) {
    dom::array fields;
    if (root["fields"].get(fields) != simdjson::SUCCESS) {
        return;
    }
    for (const dom::element field : fields) {
        std::string_view name;
        std::string_view alias;
        if (field["name"].get(name) == simdjson::SUCCESS && field["alias"].get(alias) == simdjson::SUCCESS &&
            !is_known_heading(name, map) && is_known_heading(alias, map) &&
            std::ranges::count(table.columns, alias) == 0) {
            std::ranges::replace(table.columns, name, std::string(alias));
        }
    }
}

Table read_document(const std::string& text, const ReadOptions& options, Locator& locator) {
    // GDAL reads a large collection piece by piece, and forgives some faults.
    if (trim(text).starts_with('{') && text.find("\"FeatureCollection\"") != std::string::npos) {
        return read_with_driver(text, "GeoJSON", options, locator);
    }
    dom::parser parser;
    dom::element root;
    if (const simdjson::error_code error = parser.parse(text).get(root)) {
        refuse("it is not valid JSON: {}", simdjson::error_message(error));
    }
    if (dom::array array; root.get(array) == simdjson::SUCCESS) {
        if (has_text(array.at(0)["type"], "Feature")) {
            return read_with_driver(R"({"type":"FeatureCollection","features":)" + text + "}", "GeoJSON",
                                    options, locator);
        }
        return array.at(0).is_array() ? read_arrays(array, options) : read_objects(array, options);
    }
    if (root["features"].at(0)["attributes"].is_object() || root["geometryType"].is_string()) {
        Table table = read_with_driver(with_esri_fields(text, root), "ESRIJSON", options, locator);
        use_esri_aliases(root, table, options.map);
        if (bool is_cut = false; root["exceededTransferLimit"].get(is_cut) == simdjson::SUCCESS && is_cut) {
            table.note("the server that wrote this file left out some features (exceededTransferLimit)");
        }
        return table;
    }
    std::vector<std::string> names;
    const std::vector<dom::array> lists =
        root.is_object() ? lists_in(root.get_object().value(), names) : std::vector<dom::array>();
    if (lists.empty() || has_text(root["type"], "GeometryCollection") || has_text(root["type"], "Feature")) {
        return read_with_driver(text, "GeoJSON", options, locator);
    }
    const std::size_t chosen = choose_layer(names, options);
    Table table = read_objects(lists[chosen], options);
    table.layer = names[chosen];
    table.layers = std::move(names);
    return table;
}

}  // namespace

Table read_json(const std::string& bytes, const ReadOptions& options, Locator& locator) {
    const DecodedText decoded = decode_text(bytes, options.encoding);
    Table table = read_document(decoded.text, options, locator);
    if (decoded.is_guess) {
        table.note(std::string(guessed_encoding_note));
    }
    return table;
}

}  // namespace didban::files
