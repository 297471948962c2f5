#include "util/suggest.hpp"

#include <algorithm>
#include <numeric>

#include "util/text.hpp"

namespace didban {
namespace {

std::size_t edit_distance(std::string_view left, std::string_view right) {
    std::vector<std::size_t> row(right.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : left) {
        std::size_t diagonal = row[0]++;
        for (std::size_t column = 1; column < row.size(); ++column) {
            const std::size_t replaced = diagonal + (letter == right[column - 1] ? 0 : 1);
            diagonal = row[column];
            row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::string suggest(std::string_view typed, const std::vector<std::string>& names) {
    const std::string lower = ascii_lower(typed.substr(0, 100));
    const auto distance = [&](const std::string& name) { return edit_distance(lower, name); };
    const auto nearest = std::ranges::min_element(names, {}, distance);
    if (nearest != names.end() && distance(*nearest) <= std::max<std::size_t>(2, nearest->size() / 3)) {
        return "did you mean '" + *nearest + "'?";
    }
    return "choose from " + join(names, ", ");
}

}  // namespace didban
