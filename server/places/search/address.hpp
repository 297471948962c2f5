#pragma once

#include <optional>

#include "places/index/index.hpp"
#include "places/search/distances.hpp"
#include "places/text/words.hpp"

namespace didban::places {

inline constexpr std::size_t most_address_words = 60;

/// The words of a query, sorted into those that may be names and those that may not.
struct Address {
    std::string text;
    /// The numbers of a house, a floor or a distance have the role of the word that announces them.
    std::vector<Word> words;
    /// The word that is the house number.
    std::optional<std::size_t> house;
    std::vector<StatedDistance> distances;
    /// Whether the last word may be half typed.
    bool is_unfinished = false;

    /// The text of the words from `first` up to `end`, as it was typed.
    std::string typed(std::size_t first, std::size_t end) const {
        return text.substr(words[first].begin, words[end - 1].end - words[first].begin);
    }
};

/// The indexes tell a name from two words typed with no space, such as «نبش‌فاطمی». Throws
/// InputError for more than most_address_words.
Address parse_address(std::string_view text, const Indexes& indexes);

}  // namespace didban::places
