#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace didban {

/// One spelling for what people type in many: presentation forms undone, Arabic letters made Persian, digits
/// and number separators made ASCII, every dash made '-', every space ' ', and tatweel, vowel marks, joiners
/// and direction marks dropped. Keeps letter case.
std::string normalize(std::string_view text);

/// For matching names: normalize(), then lower case, with hamza forms merged and only letters and digits
/// kept.
std::string search_key(std::string_view text);

/// Persian alphabetical order, by which پ follows ب and ی comes last.
bool persian_less(std::string_view left, std::string_view right);

/// A decimal number in any digits, with a point, a comma or the Persian separator before its fraction, and
/// no grouping. Empty for anything else.
std::optional<double> parse_decimal(std::string_view text);

std::string persian_digits(std::string_view text);

/// Wraps a code so that it reads left to right inside Persian text.
std::string isolate_left_to_right(std::string_view code);

}  // namespace didban
