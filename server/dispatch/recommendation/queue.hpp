#pragma once

#include "dispatch/recommendation/advice.hpp"

namespace didban::dispatch {

/// Units of one kind that the protocol asks for, and that have not been sent.
struct MissingUnits {
    std::string role;
    Bilingual title;
    int count = 0;
    /// How many of `count` could be sent now.
    int free = 0;
};

struct QueueEntry {
    Incident incident;
    std::vector<MissingUnits> missing;
};

struct Queue {
    static constexpr std::size_t most_entries = 500;

    /// The incidents that wait for a unit come first. Then a higher priority does, and then a longer wait.
    std::vector<QueueEntry> entries;
    /// The number of open incidents, which may be more than `entries` holds.
    std::size_t open = 0;
};

/// Lists the open incidents. It searches no roads, so a page may ask for it often.
Queue read_queue(const AdviceContext& context, const std::vector<UnitState>& units);

}  // namespace didban::dispatch
