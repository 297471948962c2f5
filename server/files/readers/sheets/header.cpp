#include "files/readers/sheets/header.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "files/readers/table_readers.hpp"
#include "registry/measures.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using Headings = std::vector<std::string>;

constexpr std::size_t most_header_rows = 3;
constexpr std::size_t longest_heading = 200;

Headings trimmed(const std::vector<std::string>& cells) {
    Headings headings;
    for (const std::string& cell : cells) {
        headings.push_back(to_text(text_cell(cell)));
    }
    while (!headings.empty() && headings.back().empty()) {
        headings.pop_back();
    }
    return headings;
}

bool has_digit(const std::string& cell) {
    return normalize(cell).find_first_of("0123456789") != std::string::npos;
}

bool is_unit_cell(const std::string& cell) {
    return cell.size() < longest_heading &&
           (registry::is_measure(cell) || (cell.starts_with('(') && cell.ends_with(')')));
}

/// Returns true if the row cannot be a header, because it has numbers and hardly any usual heading.
bool looks_like_data(const Headings& cells, const ColumnMap& map) {
    const bool has_number_in_mapped_column = std::ranges::any_of(map, [&](const auto& pair) {
        const std::optional<std::size_t> column = numbered_column(pair.second);
        return column && *column < cells.size() && has_digit(cells[*column]) &&
               cells[*column] != pair.second &&
               std::ranges::count_if(normalize(cells[*column]), [](char c) { return c >= '0' && c <= '9'; }) >
                   2;
    });
    const auto numbers =
        std::ranges::count_if(cells, [](const std::string& cell) { return parse_decimal(cell).has_value(); });
    const std::size_t known = count_known_headings(cells, map);
    return (known <= 1 && (numbers >= 2 || has_number_in_mapped_column)) ||
           (known == 0 && std::ranges::count_if(cells, has_digit) >= 2 && map.empty());
}

/// Returns the heading of one column from its two cells. `is_shared` is true if the upper cell is also over
/// other columns.
std::string join_cells(const std::string& upper, const std::string& lower, bool is_shared,
                       const ColumnMap& map) {
    if (upper.empty() || lower.empty() || upper == lower) {
        return lower.empty() ? upper : lower;
    }
    const std::size_t bracket = std::min(upper.find_first_of("(["), upper.size());
    const std::string group(trim(upper.substr(0, bracket)));
    const std::string unit = bracket < upper.size() && lower.find_first_of("([") == std::string::npos
                                 ? " " + upper.substr(bracket)
                                 : "";
    std::string in_brackets =
        lower.starts_with('(') ? upper + " " + lower : fmt::format("{} ({})", upper, lower);
    if (is_unit_cell(lower)) {
        return in_brackets;
    }
    for (const std::string& heading :
         {fmt::format("{} {}", group, lower), fmt::format("{} {}", lower, group), lower}) {
        if (is_known_heading(heading, map)) {
            return heading + unit;
        }
    }
    if (is_known_heading(upper, map)) {
        return is_shared ? group + " " + lower + unit : in_brackets;
    }
    return lower + unit;
}

/// Joins two rows of a header. A group's name stands over its first column only.
Headings join_rows(Headings upper, Headings lower, const ColumnMap& map) {
    const std::size_t width = std::max(upper.size(), lower.size());
    upper.resize(width + 1);
    lower.resize(width + 1);
    std::vector<bool> is_shared(width + 1);
    for (std::size_t column = 1; column < width; ++column) {
        const bool follows_group = !lower[column - 1].empty() && lower[column - 1] != upper[column - 1];
        if (upper[column].empty() && !lower[column].empty() && follows_group) {
            upper[column] = upper[column - 1];
            is_shared[column - 1] = true;
            is_shared[column] = true;
        }
    }
    Headings joined;
    for (std::size_t column = 0; column < width; ++column) {
        joined.push_back(join_cells(upper[column], lower[column], is_shared[column], map));
    }
    // Two groups may each have a column of the same name.
    const Headings plain = joined;
    for (std::size_t column = 0; column < width; ++column) {
        if (std::ranges::count(plain, plain[column]) > 1 && !upper[column].empty() &&
            upper[column] != plain[column]) {
            joined[column] = upper[column] + " " + plain[column];
        }
    }
    return joined;
}

/// Compares two neighbouring rows, of which one is known to be in the header.
class RowPair {
public:
    RowPair(const Headings& upper, const Headings& lower, const ColumnMap& map)
        : upper_(upper), lower_(lower), map_(map) {}

    bool upper_belongs() const {
        return count_merged() > 0 ||
               (has_only_words(upper_) && count_filled(upper_) >= 2 && fills_gaps(upper_, lower_));
    }

    bool lower_belongs() const {
        const std::size_t merged = count_merged();
        const std::size_t own = count_filled(lower_) - merged;
        const std::size_t known = count_known_headings(lower_, map_);
        const bool has_words = has_only_words(lower_);
        // A cell that is merged down from the header shows that the row is part of it. But a row of data may
        // also happen to repeat one heading, as when a vehicle's kind is «خودرو».
        if (merged > 0 && (fills_gaps(lower_, upper_) || (has_words && 2 * merged > own + 1))) {
            return true;
        }
        const bool is_row_of_units =
            2 * static_cast<std::size_t>(std::ranges::count_if(lower_, is_unit_cell)) >= own;
        const bool is_under_groups =
            fills_gaps(lower_, upper_) && (known > 1 || (lower_[0].empty() && fills_gaps(upper_, lower_)));
        const bool is_translation = known >= 3 && 2 * known > own;
        return has_words && (is_row_of_units || is_under_groups || is_translation);
    }

private:
    /// Returns how many columns have the same text in both rows, as a merged cell leaves it.
    std::size_t count_merged() const {
        std::size_t count = 0;
        for (std::size_t column = 0; column < std::min(upper_.size(), lower_.size()); ++column) {
            count += !upper_[column].empty() && upper_[column] == lower_[column] ? 1 : 0;
        }
        return count;
    }

    bool has_only_words(const Headings& row) const {
        return std::ranges::none_of(row, [&](const std::string& cell) {
            return has_digit(cell) && !is_unit_cell(cell) && !is_known_heading(cell, map_);
        });
    }

    /// Returns true if `row` has a heading in a column where `other` has none.
    static bool fills_gaps(const Headings& row, const Headings& other) {
        for (std::size_t column = 0; column < row.size(); ++column) {
            if (!row[column].empty() && (column >= other.size() || other[column].empty())) {
                return true;
            }
        }
        return false;
    }

    const Headings& upper_;
    const Headings& lower_;
    const ColumnMap& map_;
};

}  // namespace

bool is_blank(const std::string& cell) {
    return is_null(text_cell(cell));
}

std::size_t count_filled(const std::vector<std::string>& cells) {
    return cells.size() - std::ranges::count_if(cells, is_blank);
}

std::size_t count_known_headings(const std::vector<std::string>& cells, const ColumnMap& map) {
    if (cells.size() > most_columns) {
        return 0;
    }
    return std::ranges::count_if(cells, [&](const std::string& cell) {
        return cell.size() < longest_heading && is_known_heading(cell, map);
    });
}

Header find_header(const std::vector<SheetRow>& rows, const ColumnMap& map) {
    const auto score = [&](const SheetRow& row) {
        const std::size_t known = looks_like_data(row.cells, map) ? 0 : count_known_headings(row.cells, map);
        return std::pair(known, known > 0 ? 0 : count_filled(row.cells));
    };
    const std::size_t best = std::ranges::max_element(rows, {}, score) - rows.begin();
    Header header{best, best + 1, trimmed(rows[best].cells)};
    if (looks_like_data(header.headings, map)) {
        const auto width = [](const SheetRow& row) { return trimmed(row.cells).size(); };
        return {0, 0, Headings(width(*std::ranges::max_element(rows, {}, width)))};
    }
    const auto may_join = [&](std::size_t upper) {
        return header.end - header.first < most_header_rows && upper + 1 < rows.size() &&
               rows[upper].number + 1 == rows[upper + 1].number && rows[upper].cells.size() <= most_columns &&
               rows[upper + 1].cells.size() <= most_columns;
    };
    while (header.first > 0 && may_join(header.first - 1)) {
        const Headings upper = trimmed(rows[header.first - 1].cells);
        if (!RowPair(upper, trimmed(rows[header.first].cells), map).upper_belongs()) {
            break;
        }
        header.headings = join_rows(upper, header.headings, map);
        --header.first;
    }
    while (may_join(header.end - 1)) {
        Headings lower = trimmed(rows[header.end].cells);
        if (!RowPair(header.headings, lower, map).lower_belongs()) {
            break;
        }
        header.headings = join_rows(header.headings, lower, map);
        ++header.end;
    }
    return header;
}

}  // namespace didban::files
