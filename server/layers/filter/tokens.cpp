#include "layers/filter/tokens.hpp"

#include <algorithm>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

constexpr std::size_t most_filter_bytes = 8192;
/// This also bounds the recursion of the parser, of GEOS's reader and of the evaluation.
constexpr int most_open_brackets = 32;

constexpr std::string_view white_space = " \t\r\n\f\v";
constexpr std::string_view word_endings = " \t\r\n\f\v()<>=!,'\"";

/// Reads the text between two quotes. A quote inside it is doubled, or follows a backslash.
FilterToken read_quoted_token(std::string_view rest, std::string_view filter) {
    const char quote = rest.front();
    FilterToken token{quote == '"' ? FilterToken::quoted_name : FilterToken::text};
    for (std::size_t place = 1; place < rest.size(); ++place) {
        const char letter = rest[place];
        const char next = place + 1 < rest.size() ? rest[place + 1] : '\0';
        if (next == quote && (letter == quote || letter == '\\')) {
            token.value += rest[++place];
        } else if (letter == '\\' && next == '\\') {
            // Both are kept, because LIKE must still tell an escaped backslash from an escape.
            token.value += rest.substr(place++, 2);
        } else if (letter == quote) {
            token.source = rest.substr(0, place + 1);
            return token;
        } else {
            token.value += letter;
        }
    }
    refuse("the quote at character {} is never closed", place_of(rest, filter));
}

FilterToken read_token(std::string_view rest, std::string_view filter) {
    if (rest.starts_with('\'') || rest.starts_with('"')) {
        return read_quoted_token(rest, filter);
    }
    for (const std::string_view sign : {"<>", "<=", ">=", "!=", "<", ">", "=", "(", ")", ",", "!"}) {
        if (rest.starts_with(sign)) {
            return {FilterToken::sign, std::string(sign), rest.substr(0, sign.size())};
        }
    }
    const std::string_view word = rest.substr(0, rest.find_first_of(word_endings));
    // "inf" and "nan" are no numbers to parse_decimal, so they can be names.
    return {parse_decimal(word) ? FilterToken::number : FilterToken::word, std::string(word), word};
}

}  // namespace

std::vector<FilterToken> split_filter(std::string_view filter) {
    if (filter.size() > most_filter_bytes || !is_utf8(filter)) {
        refuse("a filter is UTF-8 text of at most {} bytes", most_filter_bytes);
    }
    std::vector<FilterToken> tokens;
    int open_brackets = 0;
    std::string_view rest = filter;
    while (true) {
        rest.remove_prefix(std::min(rest.find_first_not_of(white_space), rest.size()));
        if (rest.empty()) {
            break;
        }
        const FilterToken& token = tokens.emplace_back(read_token(rest, filter));
        rest.remove_prefix(token.source.size());
        if (token.source == "(" && ++open_brackets > most_open_brackets) {
            refuse("a filter may nest {} brackets", most_open_brackets);
        } else if (token.source == ")") {
            open_brackets = std::max(open_brackets - 1, 0);
        }
    }
    tokens.push_back({FilterToken::end, "", rest});
    return tokens;
}

std::size_t place_of(std::string_view token, std::string_view filter) {
    const std::string_view before = filter.substr(0, token.data() - filter.data());
    const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xc0) != 0x80; };
    return std::ranges::count_if(before, starts_character) + 1;
}

}  // namespace didban::layers
