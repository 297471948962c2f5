#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "util/time.hpp"

namespace didban::store {

/// Lists the recent commits to a store that several nodes write to. Each node replays the commits of the
/// others, and so need not read the whole state of the fleet again.
class CommitLog {
public:
    struct Commit {
        /// It is 0 if the commit added no row to the journal.
        std::int64_t journal_row = 0;
        Time received;
        /// These two are empty for a commit of this connection, which needs no replay.
        std::string_view entries;
        std::string_view notes;
    };

    virtual ~CommitLog() = default;

    /// Skips all commits so far. The caller must hold the exclusive lock.
    virtual void skip_to_end() = 0;

    /// Says that nothing will be replayed before the next skip_to_end().
    virtual void stop_replaying() = 0;

    /// Returns true if another connection has a commit that was not replayed yet.
    virtual bool has_news() = 0;

    /// Records the open transaction, and now and then deletes old commits. `has_journal_row` says that the
    /// row last added to the journal belongs to it.
    virtual void append(bool has_journal_row, std::string_view notes) = 0;

    /// Passes on the commits that were not replayed yet, in order, at least up to `last_id`. Returns false if
    /// some of them are gone.
    virtual bool replay(std::int64_t last_id, const std::function<void(const Commit&)>& take) = 0;
};

}  // namespace didban::store
