#include "places/index/key_table.hpp"

#include <algorithm>

namespace didban::places {

std::uint32_t KeyTable::add_letters(KeyView letters) {
    letters_ += letters;
    return static_cast<std::uint32_t>(letters_.size() - letters.size());
}

void KeyTable::sort() {
    std::ranges::sort(entries_, [&](const Entry& left, const Entry& right) {
        if (const int order = key(left).compare(key(right)); order != 0) {
            return order < 0;
        }
        return std::pair(left.place, right.quality) < std::pair(right.place, left.quality);
    });
    const auto repeats =
        std::unique(entries_.begin(), entries_.end(), [&](const Entry& left, const Entry& right) {
            return left.place == right.place && key(left) == key(right);
        });
    entries_.erase(repeats, entries_.end());
    entries_.shrink_to_fit();
    letters_.shrink_to_fit();
}

KeyTable::Range KeyTable::narrow(Range range, std::size_t depth, KeyView letters) const {
    const auto next_letters = [&](const Entry& entry) { return key(entry).substr(depth, letters.size()); };
    const auto first = std::ranges::lower_bound(range, letters, {}, next_letters);
    if (first == range.end() || next_letters(*first) != letters) {
        return {};
    }
    return {first, std::ranges::upper_bound(first, range.end(), letters, {}, next_letters)};
}

KeyTable::Range KeyTable::ending_at(Range range, std::size_t depth) {
    return {range.begin(),
            std::ranges::partition_point(range, [&](const Entry& entry) { return entry.length == depth; })};
}

}  // namespace didban::places
