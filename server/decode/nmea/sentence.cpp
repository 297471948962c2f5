#include "decode/nmea/sentence.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::decode {
namespace {

// The standard allows 82, but precise receivers go past that.
constexpr std::size_t max_sentence_bytes = 1024;

/// Verifies the checksum, and returns the text before the '*'.
std::string_view checked(std::string_view text, std::string_view what) {
    const std::size_t star = text.find('*');
    if (star == std::string_view::npos) {
        refuse("the {} has no checksum; it may be cut short", what);
    }
    if (star > max_sentence_bytes) {
        refuse("the {} is longer than {} bytes", what, max_sentence_bytes);
    }
    const std::string_view digits = text.substr(star + 1, 2);
    unsigned stated = 0;
    if (std::from_chars(digits.begin(), digits.end(), stated, 16).ptr - digits.begin() != 2) {
        refuse("the {}'s checksum is not two hexadecimal digits", what);
    }
    unsigned sum = 0;
    bool has_nul = false;
    for (const char byte : text.substr(0, star)) {
        sum ^= static_cast<unsigned char>(byte);
        has_nul |= byte == '\0';
    }
    if (sum != stated) {
        refuse("the {}'s checksum is {:02X}, but its text gives {:02X}", what, stated, sum);
    }
    if (has_nul) {
        refuse("the {} is damaged: it holds a zero byte", what);
    }
    return text.substr(0, star);
}

}  // namespace

Sentence::Sentence(std::string_view prefix, std::string_view text) {
    // Makers' own sentences follow their own rules, and some have no checksum.
    if (text.starts_with("$P")) {
        return;
    }
    const std::string_view body = checked(text.substr(1), "sentence");
    for (std::size_t start = 0, place = 0; place <= body.size() && size_ < fields_.size(); ++place) {
        if (place == body.size() || body[place] == ',') {
            fields_[size_++] = body.substr(start, place - start);
            start = place + 1;
        }
    }
    // Two equal characters cancel out in the checksum, so it does not reveal the quotes that a spreadsheet
    // adds.
    const auto is_plain = [](char letter) {
        return (letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9');
    };
    if (!std::ranges::all_of(fields_[0], is_plain)) {
        refuse("'{}' is not the name of a sentence", printable(fields_[0], 20));
    }
    if (fields_[0].size() == 5) {
        type_ = fields_[0].substr(2);
    }
    if (prefix.ends_with('\\')) {
        for (const std::string_view block : split(prefix.substr(prefix.find('\\')), '\\')) {
            if (!block.empty()) {
                read_tag_block(block);
            }
        }
    }
}

void Sentence::read_tag_block(std::string_view block) {
    for (const std::string_view tag : split(checked(block, "tag block"), ',')) {
        if (tag.starts_with("c:")) {
            const auto number = parse_plain_number(tag.substr(2));
            if (!number) {
                refuse("the tag block's time '{}' is not a number", printable(tag.substr(2), 20));
            }
            tag_time_ = from_epoch_number(*number);
        } else if (tag.starts_with("g:")) {
            tag_group_ = tag.substr(tag.rfind('-') + 1, 16);
        }
    }
}

std::size_t sentence_start(std::string_view line, std::size_t from) {
    const auto starts = [](char letter) { return letter == '$' || letter == '!'; };
    return std::find_if(line.begin() + from, line.end(), starts) - line.begin();
}

std::optional<int> parse_digits(std::string_view text) {
    if (text.size() > 9 || !all_digits(text)) {
        return std::nullopt;
    }
    int value = 0;
    std::from_chars(text.begin(), text.end(), value);
    return value;
}

std::optional<double> parse_plain_number(std::string_view text) {
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value, std::chars_format::fixed);
    return error == std::errc() && end == text.end() && std::isfinite(value) ? std::optional(value)
                                                                             : std::nullopt;
}

}  // namespace didban::decode
