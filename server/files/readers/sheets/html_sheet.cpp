#include "files/readers/html_tables.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/table_readers.hpp"

namespace didban::files {

std::vector<Sheet> read_html_sheets(std::string_view html) {
    Workbook workbook;
    workbook.start_sheet("1", false);
    // For each column, this is the last row that a cell from above covers.
    std::vector<std::size_t> covered_until(most_columns);
    std::size_t number = 0;
    for (const HtmlRow& row : read_html_tables(html).rows) {
        ++number;
        std::size_t column = 0;
        for (const HtmlCell& cell : row) {
            while (column < most_columns && covered_until[column] >= number) {
                ++column;
            }
            workbook.set(number, column, cell.text);
            if (cell.rows > 1 || cell.columns > 1) {
                workbook.merge({number, number + cell.rows - 1, column, column + cell.columns - 1});
            }
            for (const std::size_t end = std::min(column + cell.columns, most_columns); column < end;
                 ++column) {
                covered_until[column] = number + cell.rows - 1;
            }
        }
    }
    return workbook.finish();
}

}  // namespace didban::files
