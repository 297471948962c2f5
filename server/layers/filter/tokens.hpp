#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace didban::layers {

struct FilterToken {
    enum Kind { word, quoted_name, text, number, sign, end };

    Kind kind = end;
    /// The token without its quotes and escapes.
    std::string value;
    /// The token as it stands in the filter.
    std::string_view source;
};

/// Splits CQL2 text into tokens, of which the last is `end`. The tokens point into `filter`. Throws
/// InputError for a filter that is too long or nested too deeply, and for a quote that is never closed.
std::vector<FilterToken> split_filter(std::string_view filter);

/// Returns the place of a token in its filter, in characters from 1.
std::size_t place_of(std::string_view token, std::string_view filter);

}  // namespace didban::layers
