#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace didban {

/// Returns the text without ASCII white space at either end.
std::string_view trim(std::string_view text);

/// Splits the text at each separator, and keeps empty pieces. The pieces point into `text`.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string join(const std::vector<std::string>& pieces, std::string_view separator);

std::string ascii_lower(std::string_view text);

bool all_digits(std::string_view text);

/// Reads a number of up to 18 ASCII digits. Returns nothing for any other text.
std::optional<std::int64_t> whole_number(std::string_view text);

/// Returns the length in bytes of the first character, or 0 if it is not well-formed UTF-8.
std::size_t utf8_length(std::string_view text);

bool is_utf8(std::string_view text);

/// Returns text that is safe for a log or a terminal. Control characters and broken UTF-8 become \xNN, and a
/// long text is cut and ends with "...".
std::string printable(std::string_view text, std::size_t most_bytes = 80);

}  // namespace didban
