#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace didban {

/// Without ASCII white space at either end.
std::string_view trim(std::string_view text);

/// Keeps empty pieces. The pieces point into `text`.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string join(const std::vector<std::string>& pieces, std::string_view separator);

std::string ascii_lower(std::string_view text);

bool all_digits(std::string_view text);

/// Of up to 18 ASCII digits; empty for anything else.
std::optional<std::int64_t> whole_number(std::string_view text);

/// The bytes of the well-formed UTF-8 character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text);

bool is_utf8(std::string_view text);

/// Safe for a log or a terminal: control characters and broken UTF-8 become \xNN, and the end of a long
/// text becomes "...".
std::string printable(std::string_view text, std::size_t most_bytes = 80);

}  // namespace didban
