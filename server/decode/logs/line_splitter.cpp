#include "decode/logs/line_splitter.hpp"

#include <unicode/utf16.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "decode/limits.hpp"

namespace didban::decode {
namespace {

using namespace std::string_view_literals;

/// Returns the width of a code unit, and whether it is big-endian. It looks for a byte-order mark, or else at
/// where ASCII letters have their zero bytes.
std::pair<std::size_t, bool> encoding_of(std::string_view start) {
    if (start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv)) {
        return {4, start[0] == '\0'};
    }
    const auto zeros_at = [&](std::size_t odd) {
        return start[odd] == '\0' && start[odd + 2] == '\0' && start[1 - odd] > '\0' && start[3 - odd] > '\0';
    };
    if (start.starts_with("\xFE\xFF") || zeros_at(0)) {
        return {2, true};
    }
    return {start.starts_with("\xFF\xFE") || zeros_at(1) ? 2 : 1, false};
}

void append_utf8(std::string& text, std::uint32_t character) {
    character = character > 0x10FFFF || U_IS_SURROGATE(character) ? 0xFFFD : character;
    std::array<std::uint8_t, 4> bytes{};
    std::size_t size = 0;
    U8_APPEND_UNSAFE(bytes, size, character);
    text.append(bytes.begin(), bytes.begin() + size);
}

}  // namespace

void LineSplitter::feed(std::string_view bytes) {
    if (width_ == 1) {
        split(bytes);
        return;
    }
    undecoded_ += bytes;
    if (width_ == 0 && undecoded_.size() >= 4) {
        std::tie(width_, big_endian_) = encoding_of(undecoded_);
    }
    if (width_ == 1) {
        split(std::exchange(undecoded_, {}));
    } else if (width_ > 1) {
        convert();
    }
}

void LineSplitter::finish() {
    split(std::exchange(undecoded_, {}));
    if (!line_.empty()) {
        visit_(std::exchange(line_, {}));
    }
}

void LineSplitter::convert() {
    const auto unit_at = [&](std::size_t place) {
        std::uint32_t unit = 0;
        for (std::size_t byte = 0; byte < width_; ++byte) {
            unit = unit << 8 |
                   static_cast<std::uint8_t>(undecoded_[place + (big_endian_ ? byte : width_ - 1 - byte)]);
        }
        return unit;
    };
    std::string text;
    std::size_t place = 0;
    for (; place + width_ <= undecoded_.size(); place += width_) {
        std::uint32_t character = unit_at(place);
        if (width_ == 2 && U16_IS_LEAD(character)) {
            if (place + 4 > undecoded_.size()) {
                break;
            }
            if (const std::uint32_t trail = unit_at(place + 2); U16_IS_TRAIL(trail)) {
                character = U16_GET_SUPPLEMENTARY(character, trail);
                place += 2;
            }
        }
        append_utf8(text, character);
    }
    undecoded_.erase(0, place);
    split(text);
}

void LineSplitter::split(std::string_view text) {
    while (!text.empty()) {
        if (std::exchange(after_return_, false) && text.front() == '\n') {
            text.remove_prefix(1);
            continue;
        }
        const std::size_t end =
            std::ranges::find_if(text, [](char byte) { return byte == '\n' || byte == '\r'; }) - text.begin();
        line_ += text.substr(0, std::min(end, max_message_bytes + 1 - line_.size()));
        if (end == text.size()) {
            return;
        }
        visit_(line_);
        line_.clear();
        after_return_ = text[end] == '\r';
        text.remove_prefix(end + 1);
    }
}

}  // namespace didban::decode
