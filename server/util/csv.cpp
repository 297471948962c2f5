#include "util/csv.hpp"

#include <algorithm>

#include "util/error.hpp"

namespace didban {

void CsvReader::read_quoted(std::string& cell) {
    while (rest_.starts_with('"')) {
        const std::size_t end = rest_.find('"', 1);
        if (end == std::string_view::npos) {
            refuse("line {}: a quote is opened and never closed", record_line_);
        }
        const std::string_view piece = rest_.substr(1, end - 1);
        cell += piece;
        line_ += std::count(piece.begin(), piece.end(), '\n');
        rest_.remove_prefix(end + 1);
        if (rest_.starts_with('"')) {
            cell += '"';
        }
    }
}

bool CsvReader::next(std::vector<std::string>& cells) {
    cells.clear();
    if (rest_.empty()) {
        return false;
    }
    record_line_ = line_;
    for (;;) {
        std::string& cell = cells.emplace_back();
        const std::size_t cell_line = line_;
        if (const std::size_t first = rest_.find_first_not_of(' ');
            first != std::string_view::npos && rest_[first] == '"') {
            rest_.remove_prefix(first);
            read_quoted(cell);
        }
        const auto* end = std::find_if(rest_.begin(), rest_.end(),
                                       [&](char c) { return c == separator_ || c == '\n' || c == '\r'; });
        // Text after the closing quote shows that this quote opens a cell of a later row. The rows between
        // them would be lost.
        if (line_ != cell_line && std::any_of(rest_.begin(), end, [](char c) { return c != ' '; })) {
            refuse("line {}: a quote is opened and never closed", cell_line);
        }
        cell.append(rest_.begin(), end);
        rest_.remove_prefix(end - rest_.begin());
        if (!rest_.starts_with(separator_)) {
            break;
        }
        rest_.remove_prefix(1);
    }
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(rest_.size(), 1));
    ++line_;
    return true;
}

std::string csv_record(const std::vector<std::string>& cells) {
    std::string record;
    for (const std::string& cell : cells) {
        if (&cell != cells.data()) {
            record += ',';
        }
        if (cell.find_first_of(",\"\r\n") == std::string::npos) {
            record += cell;
            continue;
        }
        record += '"';
        for (const char letter : cell) {
            record.append(letter == '"' ? 2 : 1, letter);
        }
        record += '"';
    }
    return record + "\n";
}

}  // namespace didban
