#include "files/readers/sheets/summary_rows.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/import/short_list.hpp"
#include "registry/words.hpp"

namespace didban::files {
namespace {

std::size_t count_values(const Record& record) {
    return record.cells.size() - std::ranges::count_if(record.cells, is_null);
}

std::optional<double> number_of_cell(const Value& cell) {
    std::string text = normalize(to_text(cell));
    if (const std::size_t comma = text.rfind(','); comma != std::string::npos && comma + 4 == text.size()) {
        std::erase(text, ',');
    }
    return parse_decimal(text);
}

/// Returns the cells that are neither blank, nor a dash, nor a number.
std::vector<std::string> words_in(const Record& record) {
    std::vector<std::string> texts;
    for (const Value& cell : record.cells) {
        if (!is_null(cell) && !number_of_cell(cell) && !search_key(to_text(cell)).empty()) {
            texts.push_back(to_text(cell));
        }
    }
    return texts;
}

bool starts_with_listed_word(std::string_view list, const std::string& text) {
    const std::string plain = normalize(text.substr(0, 200));
    return registry::is_listed_word(list, plain) ||
           registry::is_listed_word(list, plain.substr(0, plain.find_first_of(" :")));
}

class SummaryFinder {
public:
    SummaryFinder(const Table& table, const ReadOptions& options) : table_(table) {
        ColumnFinder finder(table, options.map);
        if (options.target != "units") {
            for (const char* field : {"lat", "lon", "x", "y", "wkt", "coordinates"}) {
                if (const std::optional<std::size_t> column = finder.take(field)) {
                    place_columns_.push_back(*column);
                }
            }
        }
        std::vector<std::size_t> counts;
        for (std::size_t index = 0; index < std::min<std::size_t>(table.records.size(), 1000); ++index) {
            counts.push_back(count_values(table.records[index]));
        }
        std::ranges::sort(counts);
        usual_values_ = counts.empty() ? 0 : counts[counts.size() * 3 / 4];
    }

    bool is_summary(std::size_t index) {
        const Record& record = table_.records[index];
        const auto is_filled = [&](std::size_t column) { return !is_null(record.cells[column]); };
        const bool has_place = std::ranges::any_of(place_columns_, is_filled);
        const bool is_near_end = index + rows_at_end >= table_.records.size();
        if (record.is_title || (has_place && !is_near_end)) {
            return record.is_title;
        }
        const std::vector<std::string> texts = words_in(record);
        if (is_total(record, texts, has_place)) {
            is_after_last_total_ = is_near_end;
            return true;
        }
        if (texts.empty()) {
            return !has_place && is_near_end && is_sum_of_rows_above(index);
        }
        const bool has_number_for_place = std::ranges::any_of(place_columns_, [&](std::size_t column) {
            const std::string text = normalize(to_text(record.cells[column]));
            return text.find_first_of("0123456789") != std::string::npos && !is_labelled(text);
        });
        const bool is_short = count_values(record) < usual_values_;
        const bool is_footer =
            starts_with_listed_word("footer", texts[0]) || (is_short && is_labelled(texts[0])) ||
            (is_short && is_after_last_total_ && count_values(record) == 1 && !has_digits(texts[0]));
        return !has_number_for_place && is_footer && (is_short || is_near_end);
    }

    /// Returns true for a lone value in a list whose rows have several, or at the end after an empty row.
    bool is_doubtful(std::size_t index) const {
        const Record& record = table_.records[index];
        const bool is_apart = index > 0 && index + rows_at_end >= table_.records.size() &&
                              table_.records[index - 1].number + 1 < record.number;
        return count_values(record) == 1 && usual_values_ >= (is_apart ? 2 : 3);
    }

private:
    /// Footers and the last total are among this many rows at the end.
    static constexpr std::size_t rows_at_end = 6;

    static bool has_digits(const std::string& text) {
        return normalize(text).find_first_of("0123456789") != std::string::npos;
    }

    /// Returns true for a text such as "Prepared by: transport office", but not for a clock time or a MAC
    /// address.
    static bool is_labelled(const std::string& text) {
        const std::size_t colon = text.find(':');
        return colon != std::string::npos && colon > 2 && !has_digits(text.substr(0, colon));
    }

    static bool is_total(const Record& record, const std::vector<std::string>& texts, bool has_place) {
        if (texts.empty() || record.cells.size() < 2) {
            return false;
        }
        if (registry::is_listed_word("total", texts[0])) {
            return !has_place || texts.size() == 1;
        }
        return !has_place && texts.size() == 1 && starts_with_listed_word("total", texts[0]);
    }

    bool is_sum_of_rows_above(std::size_t index) const {
        const std::vector<Value>& cells = table_.records[index].cells;
        for (std::size_t column = 0; column < cells.size() && index >= 2; ++column) {
            const std::optional<double> stated = number_of_cell(cells[column]);
            if (!stated || *stated == 0 || count_values(table_.records[index]) >= usual_values_) {
                continue;
            }
            double sum = 0;
            for (std::size_t above = 0; above < index; ++above) {
                sum += number_of_cell(table_.records[above].cells[column]).value_or(0);
            }
            if (std::abs(sum - *stated) < 0.01) {
                return true;
            }
        }
        return false;
    }

    const Table& table_;
    std::vector<std::size_t> place_columns_;
    /// How many values a well-filled row has.
    std::size_t usual_values_ = 0;
    bool is_after_last_total_ = false;
};

}  // namespace

void drop_summary_rows(Table& table, const ReadOptions& options) {
    SummaryFinder finder(table, options);
    std::optional<std::size_t> code;
    if (options.target == "units") {
        ColumnFinder columns(table, options.map);
        columns.take("station");
        code = columns.take("code");
    }
    ShortList skipped;
    for (std::size_t index = 0; index < table.records.size(); ++index) {
        Record& record = table.records[index];
        record.is_title = finder.is_summary(index);
        if (!record.is_title && (options.target != "units" || !finder.is_doubtful(index))) {
            continue;
        }
        const std::string first =
            to_text(*std::ranges::find_if_not(record.cells.begin(), record.cells.end() - 1, is_null));
        if (record.is_title) {
            skipped.add(record.number, first);
        } else if (!code || is_null(record.cells[*code])) {
            record.fault = fmt::format(
                "it has only '{}', so it may be a title or a footer; fill in another column, or delete the "
                "row",
                printable(first));
        }
    }
    if (!skipped.empty()) {
        std::erase_if(table.records, [](const Record& record) { return record.is_title; });
        table.note(
            fmt::format("these rows are totals, titles or footers, and are skipped: {}", skipped.text()));
    }
}

}  // namespace didban::files
