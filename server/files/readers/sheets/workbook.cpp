#include <algorithm>

#include "files/import/short_list.hpp"
#include "files/readers/sheets/compound_file.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/sheets/grid.hpp"
#include "files/readers/text_encoding.hpp"
#include "util/file.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

std::vector<Sheet> read_zipped_sheets(const std::filesystem::path& path) {
    Archive archive(path, most_text_bytes);
    const ReadPart read_part = [&](const std::string& name, const TakeBytes& take) {
        const bool is_there = archive.has(name);
        if (is_there) {
            archive.read(name, take);
        }
        return is_there;
    };
    return archive.has("content.xml") ? read_ods_sheets(read_part) : read_xlsx_sheets(read_part);
}

Table table_of(Sheet& sheet, const ReadOptions& options) {
    GridReader grid(options);
    ShortList hidden;
    for (SheetRow& row : sheet.rows) {
        if (row.is_hidden) {
            hidden.add(row.number);
        }
        grid.add(row);
        row = {};
    }
    Table table = grid.finish();
    table.layer = sheet.name;
    if (!hidden.empty()) {
        table.note(fmt::format("these rows are hidden in the sheet, and are read like the others: {}",
                               hidden.text()));
    }
    for (const std::string& note : sheet.notes) {
        table.note(note);
    }
    const auto covers_data_rows = [&](const MergedCells& merged) {
        return !table.records.empty() && merged.first_row < merged.last_row &&
               merged.last_row > table.records.front().number && merged.first_column < table.columns.size();
    };
    if (const auto merged = std::ranges::find_if(sheet.merges, covers_data_rows);
        merged != sheet.merges.end()) {
        table.note(
            fmt::format("merged cells give their value to every row that they cover, as in '{}' from row {}",
                        printable(table.columns[merged->first_column]), merged->first_row));
    }
    return table;
}

Table choose_sheet(std::vector<Sheet> sheets, const ReadOptions& options) {
    std::vector<std::string> names;
    std::vector<Table> tables;
    std::vector<std::size_t> with_data;
    std::vector<std::size_t> shown_with_data;
    for (Sheet& sheet : sheets) {
        Table table = table_of(sheet, options);
        if (table.columns.empty()) {
            continue;
        }
        if (count_known_headings(table.columns, options.map) > 0 && !table.records.empty()) {
            with_data.push_back(tables.size());
            if (!sheet.is_hidden) {
                shown_with_data.push_back(tables.size());
            }
        }
        names.push_back(sheet.name);
        tables.push_back(std::move(table));
    }
    // If only one sheet has data, it is used without asking. The others are covers, notes or hidden lists.
    const std::vector<std::size_t>& likely = shown_with_data.empty() ? with_data : shown_with_data;
    const std::size_t chosen =
        options.layer.empty() && likely.size() == 1 ? likely[0] : choose_layer(names, options);
    Table table = std::move(tables[chosen]);
    if (options.layer.empty() && names.size() > 1) {
        table.note(fmt::format("only '{}' is read; --layer chooses among {}", printable(table.layer),
                               printable(join(names, ", "), 600)));
    }
    table.layers = std::move(names);
    return table;
}

}  // namespace

Table read_workbook(const std::filesystem::path& path, const ReadOptions& options) {
    // The content decides, because programs often give a file the wrong one of these endings.
    if (read_start(std::filesystem::absolute(path), 2) == "PK") {
        return choose_sheet(read_zipped_sheets(path), options);
    }
    const std::string bytes = read_file(path, most_text_bytes);
    if (is_compound_file(bytes)) {
        return choose_sheet(read_xls_sheets(bytes), options);
    }
    if (ascii_lower(path.extension().string()) != ".xls") {
        refuse("it is not a workbook, or it is damaged");
    }
    const DecodedText decoded = decode_text(bytes, options.encoding);
    if (!trim(decoded.text).starts_with('<')) {
        return read_delimited(bytes, options);
    }
    if (decoded.text.find("urn:schemas-microsoft-com:office:spreadsheet") != std::string::npos) {
        refuse("this is Excel's XML format of 2003; save it as .xlsx");
    }
    Table table = choose_sheet(read_html_sheets(decoded.text), options);
    if (decoded.is_guess) {
        table.note(std::string(guessed_encoding_note));
    }
    return table;
}

}  // namespace didban::files
