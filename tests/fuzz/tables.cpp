#include "checks.hpp"
#include "files/gdal.hpp"
#include "files/readers/features/kml_document.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/sheets/grid.hpp"
#include "files/readers/sheets/summary_rows.hpp"

namespace didban::fuzz {
namespace {

using namespace files;

/// The one text stands for every part of the workbook, so it may hold the elements of all of them.
std::vector<Sheet> sheets_of(char format, std::string_view text) {
    const ReadPart read_part = [&](const std::string&, const TakeBytes& take) {
        take(text);
        return true;
    };
    switch (format) {
        case 'x': return read_xlsx_sheets(read_part);
        case 'o': return read_ods_sheets(read_part);
        case 'c': return read_xls_sheets(text);
        case 'r': return read_xls_records(text);
        default: return read_html_sheets(text);
    }
}

void fuzz_sheet(const Sheet& sheet) {
    const ReadOptions options{.target = "units"};
    GridReader grid(options);
    for (const SheetRow& row : sheet.rows) {
        grid.add(row);
    }
    Table table = grid.finish();
    drop_summary_rows(table, options);
    for (const Record& record : table.records) {
        require(record.cells.size() == table.columns.size(), "a row has a cell for each column");
    }
}

/// The first byte chooses the format.
void fuzz_table(std::string_view input) {
    if (input.starts_with('k')) {
        const GdalErrors quiet;
        KmlDocument document;
        parse_kml(input.substr(1), document);
    } else if (!input.empty()) {
        std::ranges::for_each(sheets_of(input[0], input.substr(1)), fuzz_sheet);
    }
}

}  // namespace
}  // namespace didban::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace didban::fuzz;
    try {
        fuzz_table(as_text(data, size));
    } catch (const didban::InputError& error) {
        require(didban::is_utf8(error.what()), "refusals are text");
    }
    return 0;
}
