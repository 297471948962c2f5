#include "codes/persian.hpp"

#include <unicode/coll.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban {
namespace {

constexpr UChar32 dropped = -1;

UChar32 plain_form(UChar32 character) {
    switch (character) {
        case U'ي':
        case U'ى': return U'ی';
        case U'ك':
        case U'ڪ': return U'ک';
        case U'ھ':
        case U'ە': return U'ه';
        case U'٫': return '.';
        case U'،':
        case U'٬': return ',';
        case U'؛': return ';';
        case U'٭':
        case U'∗': return '*';
        case U'ـ': return dropped;
        default: break;
    }
    if (u_isdigit(character)) {
        return '0' + u_charDigitValue(character);
    }
    if (u_hasBinaryProperty(character, UCHAR_DASH)) {
        return '-';
    }
    if (u_isUWhiteSpace(character)) {
        return ' ';
    }
    const auto type = u_charType(character);
    return type == U_FORMAT_CHAR || type == U_NON_SPACING_MARK ? dropped : character;
}

UChar32 search_form(UChar32 character) {
    switch (character) {
        case U'آ':
        case U'أ':
        case U'إ': return U'ا';
        case U'ؤ': return U'و';
        case U'ئ': return U'ی';
        case U'ة':
        case U'ۀ': return U'ه';
        default: return u_isalnum(character) ? u_foldCase(character, U_FOLD_CASE_DEFAULT) : dropped;
    }
}

icu::UnicodeString from_utf8(std::string_view text) {
    return icu::UnicodeString::fromUTF8({text.data(), static_cast<int>(text.size())});
}

std::string map_characters(const icu::UnicodeString& text, UChar32 (*map)(UChar32)) {
    icu::UnicodeString mapped;
    for (int place = 0; place < text.length(); place = text.moveIndex32(place, 1)) {
        if (const UChar32 character = map(text.char32At(place)); character != dropped) {
            mapped.append(character);
        }
    }
    std::string utf8;
    return mapped.toUTF8String(utf8);
}

}  // namespace

std::string normalize(std::string_view text) {
    if (std::all_of(text.begin(), text.end(), [](char c) { return c >= ' ' && c <= '~'; })) {
        return std::string(text);
    }
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* compatible = icu::Normalizer2::getNFKCInstance(status);
    return map_characters(compatible->normalize(from_utf8(text), status), plain_form);
}

std::string search_key(std::string_view text) {
    return map_characters(from_utf8(normalize(text)), search_form);
}

std::string fold_case(std::string_view text) {
    std::string folded;
    return from_utf8(text).foldCase().toUTF8String(folded);
}

std::string without_accents(std::string_view text) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* decomposed = icu::Normalizer2::getNFDInstance(status);
    return map_characters(decomposed->normalize(from_utf8(normalize(text)), status), [](UChar32 character) {
        return u_charType(character) == U_NON_SPACING_MARK ? dropped : plain_form(character);
    });
}

bool persian_less(std::string_view left, std::string_view right) {
    UErrorCode status = U_ZERO_ERROR;
    static const std::unique_ptr<icu::Collator> collator(icu::Collator::createInstance("fa", status));
    return collator->compare(from_utf8(normalize(left)), from_utf8(normalize(right)), status) == UCOL_LESS;
}

std::optional<double> parse_decimal(std::string_view text) {
    // The Persian thousands separator is refused first. Normalizing would make it a comma, which would be
    // read as a decimal point.
    if (text.find("٬") != std::string_view::npos) {
        return std::nullopt;
    }
    std::string plain = normalize(text);
    std::replace(plain.begin(), plain.end(), ',', '.');
    std::string_view digits = trim(plain);
    if (digits.starts_with('+') && !digits.starts_with("+-")) {
        digits.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    return error == std::errc() && end == digits.end() && std::isfinite(value) ? std::optional(value)
                                                                               : std::nullopt;
}

std::string persian_digits(std::string_view text) {
    std::string persian;
    for (const char letter : text) {
        if (letter >= '0' && letter <= '9') {
            persian += {'\xdb', static_cast<char>(0xb0 + letter - '0')};
        } else {
            persian += letter;
        }
    }
    return persian;
}

std::string isolate_left_to_right(std::string_view code) {
    // The mark after the province letters keeps the digits that follow from joining their right-to-left run.
    const std::size_t dash = std::min(code.find('-'), code.size());
    // NOLINTNEXTLINE(misc-misleading-bidirectional)
    return fmt::format("\u2066{}\u200e{}\u2069", code.substr(0, dash), code.substr(dash));
}

}  // namespace didban
