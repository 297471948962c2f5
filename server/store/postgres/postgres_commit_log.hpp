#pragma once

#include "store/commit_log.hpp"

namespace didban::store {

class PostgresCommitLog final : public CommitLog {
public:
    explicit PostgresCommitLog(Database& database) : database_(database) {}

    std::int64_t last_id() override;
    void append(std::int64_t id, bool has_journal_row, std::string_view notes) override;
    Query commits_after(std::int64_t id) override;

private:
    Database& database_;
};

}  // namespace didban::store
