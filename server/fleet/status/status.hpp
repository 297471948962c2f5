#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "codes/code.hpp"
#include "decode/report.hpp"

namespace didban::fleet {

inline constexpr std::string_view unknown_status = "unknown";
inline constexpr std::array<std::string_view, 9> all_statuses{
    unknown_status, "at_base",      "available",   "dispatched",    "en_route",
    "on_scene",     "transporting", "at_hospital", "out_of_service"};

/// One status message, and what held after it.
struct StatusEntry {
    /// The id is 0 until the entry is stored.
    std::int64_t id = 0;
    Time time;
    /// A radio code, which may be private, or a status; empty when only the crew changed.
    std::string said;
    /// Personnel codes separated by ';'.
    std::optional<std::string> said_crew;
    std::string status{unknown_status};
    std::optional<std::string> crew;
};

struct Unit;
struct Arrival;
class FleetRepository;

/// Puts a status message in its place in time, works out the statuses after it again, and raises its alert.
/// Stores whatever part can be read, and returns what was wrong with the rest, never repeating what was said.
std::string take_status(const Unit& unit, const decode::StatusReport& report, Time time,
                        const Arrival& arrival, const Standards& standards, FleetRepository& repository);

/// Returns true if a private radio code appears as a separate word anywhere in the bytes.
bool mentions_private_code(std::string_view bytes, const Standards& standards);

}  // namespace didban::fleet
