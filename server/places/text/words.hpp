#pragma once

#include <string_view>
#include <vector>

#include "places/text/vocabulary.hpp"

namespace didban::places {

/// Ends every number in a key, so that 2 followed by 3 differs from 23.
inline constexpr char16_t number_end = u'#';

/// A word, or a phrase of the vocabulary such as «نرسیده به» or «بیست و سوم».
struct Word {
    /// A number is in digits here, however it was written.
    Key key;
    /// The letters as they were written. They differ from the key only for a number in words.
    Key letters;
    Role role = Role::name;
    /// Whether a comma, a bracket or a line break comes before it.
    bool follows_break = false;
    /// Its bytes in the text.
    std::size_t begin = 0;
    std::size_t end = 0;
};

/// Splits UTF-8 text into words, in which the forms of a letter or a digit are made one. Names and queries
/// are both read with it. Keys are joined without spaces, because «ولی عصر» and «ولیعصر» are the same name.
std::vector<Word> split_words(std::string_view text);

/// All the letters and digits of the text, in the form that keys use.
Key letters_of(std::string_view text);

/// What is left of a name without its titles and its type of street. Equal for two spellings of one street.
Key street_key(std::string_view name);

}  // namespace didban::places
