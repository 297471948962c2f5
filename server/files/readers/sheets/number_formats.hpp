#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace didban::files {

/// Excel stores dates and times as numbers. Only a cell's style tells them apart, in XLSX and XLS alike.
class NumberFormats {
public:
    /// Defines a format of the workbook's own, such as "yyyy-mm-dd h:mm".
    void define(std::size_t format, std::string_view code);

    /// Adds the next style of cell, which has this format.
    void add_style(std::size_t format) { format_of_style_.push_back(format); }

    /// Workbooks from old Macs count their days from 1904, and all others from 1900.
    void count_from_1904() { counts_from_1904_ = true; }

    /// Returns a number, a date such as 2025/03/04, a clock time, or a date with its clock time.
    std::string text_of(double number, std::size_t style) const;

private:
    struct Format {
        bool has_date = false;
        bool has_clock = false;
        /// A format such as 000 shows 7 as 007.
        std::size_t least_digits = 0;
    };

    Format format_of(std::size_t style) const;

    std::map<std::size_t, Format> defined_;
    std::vector<std::size_t> format_of_style_;
    bool counts_from_1904_ = false;
};

/// Returns the number with the 15 digits that a spreadsheet shows.
std::string number_text(double number);

}  // namespace didban::files
