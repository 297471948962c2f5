#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace didban {

/// Splits UTF-8 text into records by RFC 4180, with any line ending.
class CsvReader {
public:
    explicit CsvReader(std::string_view text, char separator = ',') : rest_(text), separator_(separator) {}

    /// Reads the next record into `cells`, or returns false at the end. Throws InputError for a quote that is
    /// never closed.
    bool next(std::vector<std::string>& cells);

    /// Returns the line on which the last record began, counting from 1.
    std::size_t line() const { return record_line_; }

private:
    void read_quoted(std::string& cell);

    std::string_view rest_;
    char separator_;
    std::size_t line_ = 1;
    std::size_t record_line_ = 0;
};

/// Returns one comma-separated record with its line ending, quoted where needed.
std::string csv_record(const std::vector<std::string>& cells);

}  // namespace didban
