#pragma once

#include <cstdint>
#include <string_view>

#include "store/database.hpp"

namespace didban::store {

/// Lists the recent commits to a store that several nodes write to. Each node replays the commits of the
/// others, and so need not read the whole state of the fleet again.
class CommitLog {
public:
    virtual ~CommitLog() = default;

    /// Returns the id of the newest commit, or 0.
    virtual std::int64_t last_id() = 0;

    /// Records the open transaction, and now and then deletes old commits. `has_journal_row` says that the
    /// row last added to the journal belongs to it.
    virtual void append(std::int64_t id, bool has_journal_row, std::string_view notes) = 0;

    /// Selects id, notes, received_ms and entries of a limited number of the commits after `id`, in order.
    virtual Query commits_after(std::int64_t id) = 0;
};

}  // namespace didban::store
