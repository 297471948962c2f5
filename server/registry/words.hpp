#pragma once

#include <optional>
#include <string>
#include <string_view>

// These functions read the words of data/words.csv, and the names that data/terms.csv gives the same values.
namespace didban::registry {

/// Returns the value that a word stands for in a field, or nothing if the word is not known.
std::optional<std::string> find_meaning(std::string_view field, std::string_view word);

/// Does the same, but throws InputError for a word that is not known.
std::string meaning_of(std::string_view field, std::string_view word);

/// Returns true if the word is in one of the plain lists, such as "row_number".
inline bool is_listed_word(std::string_view list, std::string_view word) {
    return find_meaning(list, word).has_value();
}

}  // namespace didban::registry
