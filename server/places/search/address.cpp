#include "places/search/address.hpp"

#include <algorithm>

#include "util/text.hpp"

namespace didban::places {
namespace {

bool starts_a_name(KeyView letters, const Indexes& indexes) {
    return std::ranges::any_of(indexes, [&](const auto& index) {
        return !index->keys().narrow(index->keys().all(), 0, letters).empty();
    });
}

/// Splits an unknown word into a common word and the rest, as in «ومفتح» and «خیابانولیعصر».
std::vector<Word> split_joined_word(std::string_view text, const Word& word, const Indexes& indexes) {
    constexpr std::size_t least_rest = 3;
    if (word.role != Role::name || word.key.size() <= least_rest || starts_a_name(word.key, indexes)) {
        return {word};
    }
    for (std::size_t length = word.key.size() - least_rest; length > 0; --length) {
        const auto head = vocabulary().find(KeyView(word.key).substr(0, length));
        if (head == vocabulary().end() || is_distinctive(head->second.role) ||
            (length == 1 && head->first != u"و") || (length < 4 && head->first[0] <= u'z')) {
            continue;
        }
        std::size_t cut = word.begin;
        while (cut < word.end && letters_of(text.substr(word.begin, cut - word.begin)).size() < length) {
            cut += std::max<std::size_t>(utf8_length(text.substr(cut)), 1);
        }
        std::vector<Word> rest = split_words(text.substr(cut, word.end - cut));
        if (rest.size() == 1 && (rest[0].role != Role::name || starts_a_name(rest[0].key, indexes))) {
            rest[0].begin += cut;
            rest[0].end += cut;
            return {{head->first, head->first, head->second.role, word.follows_break, word.begin, cut},
                    rest[0]};
        }
    }
    return {word};
}

/// Marks the numbers that do not name a street.
void sort_numbers(Address& address) {
    std::vector<Word>& words = address.words;
    for (std::size_t index = 0; index < words.size(); ++index) {
        Word& word = words[index];
        if (word.role != Role::number) {
            continue;
        }
        const Role before = index > 0 && !word.follows_break ? words[index - 1].role : Role::filler;
        const Role after = index + 1 < words.size() && !words[index + 1].follows_break ? words[index + 1].role
                                                                                       : Role::filler;
        const bool follows_landmark = index > 1 && !words[index - 1].follows_break &&
                                      words[index - 2].role == Role::landmark &&
                                      words[index - 1].key == u"شماره";
        if (before == Role::house && !address.house && !follows_landmark) {
            word.role = Role::house;
            address.house = index;
        } else if (before == Role::detail || word.key == u"0#") {
            word.role = Role::filler;
        } else if (word.letters == u"اول" && is_type(after) && !is_type(before)) {
            word.role = Role::start;
        }
    }
}

}  // namespace

Address parse_address(std::string_view text, const Indexes& indexes) {
    const std::vector<Word> words = split_words(text);
    if (words.size() > most_address_words) {
        refuse("the address has {} words, and at most {} are read", words.size(), most_address_words);
    }
    Address address{std::string(text)};
    for (const Word& word : words) {
        std::ranges::move(split_joined_word(text, word, indexes), std::back_inserter(address.words));
    }
    address.distances = take_distances(text, address.words, indexes);
    sort_numbers(address);
    // A listing that was cut short ends with dots.
    address.is_unfinished =
        !words.empty() && text.find_first_not_of('.', words.back().end) == std::string_view::npos;
    return address;
}

}  // namespace didban::places
