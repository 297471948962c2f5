#pragma once

#include "store/commit_log.hpp"
#include "store/database.hpp"
#include "store/postgres/postgres_link.hpp"

namespace didban::store {

class PostgresCommitLog final : public CommitLog {
public:
    explicit PostgresCommitLog(Database& database);

    void skip_to_end() override;
    void stop_replaying() override { replayed_.reset(); }
    bool has_news() override;
    void append(bool has_journal_row, std::string_view notes) override;
    bool replay(std::int64_t last_id, const std::function<void(const Commit&)>& take) override;

    /// Returns the statement that reads the next commits, or nothing if this connection does not replay. It
    /// is sent together with BEGIN, and its rows are given to keep_for_replay(). That saves a round trip.
    std::optional<PostgresStatement> next_commits() const;
    void keep_for_replay(Query rows) { kept_.emplace(std::move(rows)); }

private:
    Database& database_;
    /// A random number that marks the commits of this connection.
    std::int64_t writer_;
    std::optional<std::int64_t> replayed_;
    std::optional<Query> kept_;
    std::int64_t appended_ = 0;
};

}  // namespace didban::store
