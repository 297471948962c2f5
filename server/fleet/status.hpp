#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "codes/code.hpp"
#include "decode/report.hpp"

namespace didban {

inline constexpr std::string_view unknown_status = "unknown";

/// One status message, and what held after it.
struct StatusEntry {
    /// 0 until it is stored.
    std::int64_t id = 0;
    Time time;
    /// A radio code, which may be private, or a status; empty when only the crew changed.
    std::string said;
    /// Personnel codes separated by ';'.
    std::optional<std::string> said_crew;
    std::string status{unknown_status};
    std::optional<std::string> crew;
};

/// Checks a report and spells its codes canonically. Throws InputError, which never repeats what was said.
StatusEntry read_status(const StatusReport& report, Time time, const Standards& standards);

/// The radio code that an entry said, if it said one.
std::optional<Code> radio_code_of(const StatusEntry& entry, const Standards& standards);

/// Sets the entry's status and crew from what it said and from the entry before it in time.
void follow(const StatusEntry& previous, StatusEntry& entry, const Standards& standards);

/// Whether a private radio code stands as a word of its own anywhere in the bytes.
bool mentions_private_code(std::string_view bytes, const Standards& standards);

}  // namespace didban
