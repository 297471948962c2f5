#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace didban {

/// Returns one standard spelling of the text. Presentation forms and Arabic letters become Persian letters.
/// Digits and number separators become ASCII, every dash becomes '-' and every space ' '. Tatweel, vowel
/// marks, joiners and direction marks are dropped. Letter case is kept.
std::string normalize(std::string_view text);

/// Returns a key for matching names. It is the normalized text in lower case, with the forms of hamza merged
/// and with only letters and digits kept.
std::string search_key(std::string_view text);

/// Returns the text in a form in which letter case does not matter.
std::string fold_case(std::string_view text);

/// Returns the normalized text without its accents. This also merges the forms of hamza.
std::string without_accents(std::string_view text);

/// Compares in Persian alphabetical order, in which پ follows ب and ی comes last.
bool persian_less(std::string_view left, std::string_view right);

/// Reads a decimal number in Persian, Arabic or ASCII digits. A point, a comma or the Persian separator may
/// come before the fraction. Returns nothing for other text, or if the digits are grouped.
std::optional<double> parse_decimal(std::string_view text);

std::string persian_digits(std::string_view text);

/// Wraps a code so that it reads left to right inside Persian text.
std::string isolate_left_to_right(std::string_view code);

}  // namespace didban
