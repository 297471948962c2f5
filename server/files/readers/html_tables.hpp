#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace didban::files {

struct HtmlCell {
    std::string text;
    bool is_heading = false;
    std::size_t columns = 1;
    std::size_t rows = 1;
};

using HtmlRow = std::vector<HtmlCell>;

struct HtmlPage {
    /// The rows of all tables. A row that holds another table is left out, and that table's rows are kept.
    std::vector<HtmlRow> rows;
    /// The text that is outside the tables.
    std::string text;
};

/// Finds the tables in HTML that programs write, which often lacks its closing tags. It refuses nothing.
HtmlPage read_html_tables(std::string_view html);

}  // namespace didban::files
