#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace didban {

struct TranslatedMessage {
    /// A word for the cause, which stays the same in later releases.
    std::string reason;
    std::string fa;
};

/// Finds the row of data/messages that an English message was made from, and returns its Persian text with
/// the same values. It works from the finished text, so that it also serves messages that were stored, or
/// were put inside other messages.
std::optional<TranslatedMessage> find_translation(std::string_view english);

/// Returns the Persian text of a message, or the English text if it has no row.
std::string translate_message(std::string_view english);

/// Translates the error of an HTTP response. An error that has no row gets a general text for its status.
TranslatedMessage translate_error(int status, std::string_view english);

}  // namespace didban
