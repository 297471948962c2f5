#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "fleet/position/fix.hpp"

namespace didban::fleet {

inline constexpr std::string_view unknown_status = "unknown";
inline constexpr std::array<std::string_view, 9> all_statuses{
    unknown_status, "at_base",      "available",   "dispatched",    "en_route",
    "on_scene",     "transporting", "at_hospital", "out_of_service"};

/// Where a status entry came from. The numbers are stored.
enum class StatusSource {
    tracker = 0,
    /// A dispatcher set the status, or logged a radio code.
    dispatcher = 1,
    /// The unit was sent to an incident, or taken off it.
    mission = 2,
    gps = 3
};

/// How a unit stands towards a mission. The numbers are stored.
enum class MissionPhase {
    none = 0,
    /// The last mission is over, and the unit has not yet reported from its base.
    returning = 1,
    open = 2,
    /// The mission is open, and GPS has seen the unit at the scene.
    seen = 3
};

/// What holds for a unit after a status entry. It is all that the next entry needs to know of the past.
struct StatusState {
    std::string status{unknown_status};
    /// True if no person said the status, and it was worked out from GPS.
    bool is_inferred = false;
    /// Personnel codes separated by ';'.
    std::optional<std::string> crew;
    MissionPhase mission = MissionPhase::none;
    /// True if the crew has said that it has nobody to carry. This follows from private radio codes, so it
    /// must not be shown.
    bool has_no_patient = false;
    /// During a mission, the status that the unit gets back if it never sets out.
    std::string before_mission;

    bool is_on_mission() const { return mission == MissionPhase::open || mission == MissionPhase::seen; }
    bool operator==(const StatusState&) const = default;
};

/// What the next entry needs in order to recognise a repeat, or a late word about the last run.
struct RecentPast {
    /// What each device last said. See note_last_word().
    std::string last_words;
    /// When the last run ended. It is 0 once that is too long ago to matter.
    Time run_ended;

    bool operator==(const RecentPast&) const = default;
};

/// One line of a unit's status log: what was said, and what held after it. The log is ordered by `time`, then
/// by `sent`, then by `id`.
struct StatusEntry : StatusState {
    /// The id is 0 until the entry is stored.
    std::int64_t id = 0;
    /// When it happened, by the server's clock.
    Time time;
    /// A radio code, which may be private, or a status. It is empty when only the crew changed.
    std::string said;
    /// What filled the blank of the radio code, such as the 3 of "10-51 3".
    std::string value;
    std::optional<std::string> said_crew;
    StatusSource source = StatusSource::tracker;
    /// The device that sent it, in the same form as Fix::source.
    UnitId device = 0;
    /// The time in the message, if it had one.
    std::optional<Time> sent;
    /// When the message arrived. Entries of older releases do not have it.
    std::optional<Time> received;
    RecentPast recent;
    /// True if the state differs from that of the entry before.
    bool is_change = false;

    const StatusState& state() const { return *this; }
};

}  // namespace didban::fleet
