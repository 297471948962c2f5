#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codes/code.hpp"
#include "decode/report.hpp"

namespace didban::fleet {

/// A status message in its canonical spelling.
struct StatusMessage {
    /// A radio code or a status. It is empty if there was none, or if it could not be read.
    std::string said;
    /// What filled the blank of the radio code.
    std::string value;
    /// Personnel codes separated by ';'.
    std::optional<std::string> crew;
    /// What could not be read. These never quote the message, because it may hold a private code.
    std::vector<std::string> problems;
};

/// Reads as much of the message as it can.
StatusMessage read_status_message(const decode::StatusReport& report, const Standards& standards);

/// Returns nothing for a status, and for any other text that is not a radio code.
std::optional<Code> find_radio_code(std::string_view said, const Standards& standards);

bool is_private_code(const Code& code);
bool is_alert_code(const Code& code);
bool is_odometer_code(const Code& code);
/// Returns true if a value may follow the code, as in "10-51 3".
bool has_blank(const Code& code);

/// Returns the signal that a radio code or a status gives to the table of transitions, or an empty string if
/// it says nothing about the status. `previous` is needed only for a rule that the operator has written.
std::string signal_of(std::string_view said, std::string_view previous, const Standards& standards);

/// Returns the code's meaning with the value in its blank.
Bilingual meaning_with(const Code& code, const std::string& value);

/// Returns true if a private radio code appears as a separate word anywhere in the bytes.
bool mentions_private_code(std::string_view bytes, const Standards& standards);

}  // namespace didban::fleet
