#pragma once

#include <string>
#include <string_view>

namespace didban::files {

inline constexpr std::string_view guessed_encoding_note =
    "the text is not Unicode, so it is read as Windows-1256; if names look wrong, give --encoding";

struct DecodedText {
    /// UTF-8, with no byte order mark.
    std::string text;
    bool is_guess = false;
};

/// By the byte order mark, else by `encoding`, else as UTF-8 or UTF-16 if it is that, else as Windows-1256.
/// Throws InputError for an unknown encoding, or bytes that do not fit it.
DecodedText decode_text(std::string_view bytes, const std::string& encoding);

/// Like decode_text(), but the XML declaration may name the encoding, and is taken off.
std::string xml_as_utf8(std::string_view bytes, const std::string& encoding);

}  // namespace didban::files
