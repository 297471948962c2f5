#include <algorithm>
#include <set>

#include "codes/persian.hpp"
#include "files/readers/sheets/formats.hpp"
#include "files/readers/sheets/number_formats.hpp"
#include "files/readers/xml.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

std::size_t count_in(std::string_view attribute) {
    return std::clamp<std::int64_t>(whole_number(attribute).value_or(1), 1, 100'000'000);
}

/// Turns 2025-03-04T08:15:30 into 2025/03/04 08:15:30, as the other workbooks give it.
std::string ods_date_text(std::string_view value) {
    std::string text(value);
    std::replace(text.begin(), text.begin() + std::min<std::ptrdiff_t>(std::ssize(text), 10), '-', '/');
    std::ranges::replace(text, 'T', ' ');
    return text;
}

/// Turns PT08H15M30S into 08:15:30.
std::string ods_clock_text(std::string_view value) {
    std::string text(value.substr(value.starts_with("PT") ? 2 : 0));
    std::ranges::replace_if(
        text, [](char letter) { return letter == 'H' || letter == 'M'; }, ':');
    std::erase(text, 'S');
    return text;
}

class OdsReader : public XmlReader {
public:
    Workbook workbook;

private:
    void on_start(std::string_view name, const XmlAttributes& attributes) override {
        take_text(text_before());
        if (name == "annotation") {
            ++open_comments_;
        } else if (name == "style") {
            style_ = attributes["name"];
        } else if (name == "table-properties" && attributes["display"] == "false") {
            hidden_styles_.insert(style_);
        } else if (name == "table" && parent() == "spreadsheet") {
            workbook.start_sheet(std::string(attributes["name"]),
                                 hidden_styles_.contains(attributes["style-name"]));
            row_ = 1;
        } else if (name == "table-row") {
            row_repeats_ = count_in(attributes["number-rows-repeated"]);
            workbook.set_rows_hidden(attributes["visibility"] == "collapse" ||
                                     attributes["visibility"] == "filter");
            column_ = 0;
            cells_.clear();
        } else if (name == "table-cell" || name == "covered-table-cell") {
            start_cell(attributes);
        } else if (name == "p") {
            ++open_paragraphs_;
            take_text(shown_.empty() ? "" : "\n");
        } else if (name == "s") {
            take_text(std::string(std::min<std::size_t>(count_in(attributes["c"]), 100), ' '));
        } else if (name == "tab" || name == "line-break") {
            take_text(name == "tab" ? "\t" : "\n");
        }
    }

    void on_end(std::string_view name, std::string_view text) override {
        take_text(text);
        if (name == "annotation") {
            --open_comments_;
        } else if (name == "p") {
            --open_paragraphs_;
        } else if (name == "table-cell" || name == "covered-table-cell") {
            if (const std::string& value = value_.empty() ? shown_ : value_;
                name == "table-cell" && !trim(value).empty()) {
                cells_.push_back({column_, column_repeats_, value});
            }
            column_ += column_repeats_;
        } else if (name == "table-row") {
            end_row();
        }
    }

    void take_text(std::string_view text) {
        if (open_paragraphs_ > 0 && open_comments_ == 0) {
            shown_ += text;
        }
    }

    void start_cell(const XmlAttributes& attributes) {
        shown_.clear();
        value_.clear();
        column_repeats_ = count_in(attributes["number-columns-repeated"]);
        const std::string_view type = attributes["value-type"];
        if (type == "date") {
            value_ = ods_date_text(attributes["date-value"]);
        } else if (type == "time") {
            value_ = ods_clock_text(attributes["time-value"]);
        } else if (type == "boolean") {
            value_ = attributes["boolean-value"] == "true" ? "1" : "0";
        } else if (const std::optional<double> number = parse_decimal(attributes["value"]);
                   number && type != "string") {
            value_ =
                all_digits(attributes["value"]) ? std::string(attributes["value"]) : number_text(*number);
        } else {
            value_ = attributes["string-value"];
        }
        const std::size_t rows = count_in(attributes["number-rows-spanned"]);
        const std::size_t columns = count_in(attributes["number-columns-spanned"]);
        if (rows > 1 || columns > 1) {
            workbook.merge({row_, row_ + rows - 1, column_, column_ + columns - 1});
        }
    }

    void end_row() {
        for (std::size_t repeat = 0; repeat < row_repeats_ && !cells_.empty(); ++repeat) {
            for (const RepeatedCell& cell : cells_) {
                for (std::size_t column = cell.column; column < cell.column + cell.count; ++column) {
                    workbook.set(row_ + repeat, column, cell.text);
                }
            }
        }
        row_ += row_repeats_;
    }

    struct RepeatedCell {
        std::size_t column = 0;
        std::size_t count = 0;
        std::string text;
    };

    std::set<std::string, std::less<>> hidden_styles_;
    std::string style_;
    std::size_t row_ = 1;
    std::size_t row_repeats_ = 1;
    std::size_t column_ = 0;
    std::size_t column_repeats_ = 1;
    std::vector<RepeatedCell> cells_;
    /// A number or a date has its value apart from the text that is shown.
    std::string value_;
    std::string shown_;
    int open_paragraphs_ = 0;
    int open_comments_ = 0;
};

}  // namespace

std::vector<Sheet> read_ods_sheets(const ReadPart& read_part) {
    OdsReader reader;
    read_part("content.xml", [&](std::string_view bytes) { reader.feed(bytes); });
    reader.finish();
    return reader.workbook.finish();
}

}  // namespace didban::files
