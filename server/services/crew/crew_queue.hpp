#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "decode/report.hpp"
#include "dispatch/incidents/incident.hpp"

// These functions read what a crew's page sends from its queues. They throw InputError, which never quotes a
// radio code. docs/integrator/crews.md describes the format.
namespace didban::services {

/// What every item of a queue has.
struct QueueItem {
    std::int64_t sequence = 0;
    /// The time by the server's clock. It is never in the future, and it grows with each item of a request.
    Time time;
    /// True if the page could not tell the time, so that `time` is only the latest that is possible.
    bool is_time_doubtful = false;
};

/// One thing that a crew did. Exactly one of `said`, `answer`, `crew` and `is_sos` is set.
struct CrewAction : QueueItem {
    /// The id of the assignment that the page was showing, or 0.
    std::int64_t mission = 0;
    /// A radio code or a status, as it was typed.
    std::string said;
    std::optional<dispatch::Answer> answer;
    std::optional<std::vector<std::string>> crew;
    bool is_sos = false;
};

struct CrewFix : QueueItem {
    /// It has neither an id nor a time yet.
    decode::Report report;
};

template <typename Item>
struct QueueBatch {
    /// The unit for which the page made the items.
    std::string unit;
    std::string queue;
    std::vector<Item> items;
};

QueueBatch<CrewAction> read_crew_actions(std::string_view body, Time now);
QueueBatch<CrewFix> read_crew_fixes(std::string_view body, Time now);

}  // namespace didban::services
