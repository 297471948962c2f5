#include "files/readers/text_encoding.hpp"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::files {
namespace {

using namespace std::string_view_literals;

std::string convert(std::string_view bytes, const std::string& encoding) {
    UErrorCode status = U_ZERO_ERROR;
    const std::string name = all_digits(encoding) ? "windows-" + encoding : encoding;
    const icu::LocalUConverterPointer converter(ucnv_open(name.c_str(), &status));
    if (U_FAILURE(status)) {
        refuse("'{}' is not a known encoding; try utf-8, utf-16 or windows-1256", printable(encoding));
    }
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    const icu::UnicodeString text(bytes.data(), static_cast<int>(bytes.size()), converter.getAlias(), status);
    if (U_FAILURE(status)) {
        refuse("the text is not in {}; give the right --encoding", encoding);
    }
    std::string utf8;
    text.toUTF8String(utf8);
    return utf8.erase(0, utf8.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

std::string marked_encoding(std::string_view bytes) {
    for (const auto& [mark, encoding] : {std::pair("\xEF\xBB\xBF"sv, "UTF-8"),
                                         {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE"sv, "UTF-16LE"},
                                         {"\xFE\xFF"sv, "UTF-16BE"}}) {
        if (bytes.starts_with(mark)) {
            return encoding;
        }
    }
    return "";
}

/// Throws InputError if the text is mostly valid UTF-8. Such text is damaged, and reading it as a code page
/// would spoil every letter.
void refuse_damaged_utf8(std::string_view bytes) {
    std::size_t letters = 0;
    std::size_t faults = 0;
    std::size_t first_fault = 0;
    for (std::size_t place = 0; place < bytes.size();) {
        const std::size_t length = utf8_length(bytes.substr(place));
        if (length > 1) {
            ++letters;
        } else if (length == 0) {
            if (faults == 0) {
                first_fault = place;
            }
            ++faults;
        }
        place += std::max<std::size_t>(length, 1);
    }
    if (letters > faults) {
        refuse("line {}: the text is UTF-8, but has bytes of another encoding there",
               std::ranges::count(bytes.substr(0, first_fault), '\n') + 1);
    }
}

}  // namespace

DecodedText decode_text(std::string_view bytes, const std::string& encoding) {
    if (const std::string marked = marked_encoding(bytes); !marked.empty() || !encoding.empty()) {
        return {convert(bytes, marked.empty() ? encoding : marked)};
    }
    // In UTF-16, the separators and line ends have a zero for their high byte.
    const std::string_view start = bytes.substr(0, 4096);
    if (const std::size_t zero = start.find('\0');
        zero != std::string_view::npos && std::ranges::count(start, '\0') > 2) {
        return {convert(bytes, zero % 2 == 1 ? "UTF-16LE" : "UTF-16BE")};
    }
    if (is_utf8(bytes)) {
        return {std::string(bytes)};
    }
    refuse_damaged_utf8(bytes);
    return {convert(bytes, "windows-1256"), true};
}

std::string xml_as_utf8(std::string_view bytes, const std::string& encoding) {
    const auto declaration = [](std::string_view text) {
        return text.substr(0, text.starts_with("<?xml") ? text.find('>') + 1 : 0);
    };
    const std::size_t named = declaration(bytes).find("encoding=");
    const std::string_view rest =
        named == std::string_view::npos ? "" : declaration(bytes).substr(named + 10);
    std::string text =
        decode_text(bytes,
                    encoding.empty() ? std::string(rest.substr(0, rest.find_first_of("\"'"))) : encoding)
            .text;
    return text.erase(0, declaration(text).size());
}

}  // namespace didban::files
