#pragma once

#include <string>
#include <string_view>

namespace didban::files {

inline constexpr std::string_view guessed_encoding_note =
    "the text is not Unicode, so it is read as Windows-1256; if names look wrong, give --encoding";

struct DecodedText {
    /// The text in UTF-8, with no byte order mark.
    std::string text;
    bool is_guess = false;
};

/// Converts the bytes to UTF-8. A byte order mark decides the encoding, or else `encoding` does. With
/// neither, the bytes are read as UTF-8 or UTF-16 if they fit, and otherwise as Windows-1256. Throws
/// InputError for an unknown encoding, or bytes that do not fit it.
DecodedText decode_text(std::string_view bytes, const std::string& encoding);

/// Converts XML as decode_text() does. The XML declaration may name the encoding, and it is removed from the
/// result.
std::string xml_as_utf8(std::string_view bytes, const std::string& encoding);

}  // namespace didban::files
