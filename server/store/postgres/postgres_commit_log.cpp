#include "store/postgres/postgres_commit_log.hpp"

#include <random>

namespace didban::store {
namespace {

/// A node that falls further behind than this reads everything again.
constexpr std::int64_t commits_kept = 2000;
constexpr std::int64_t commits_between_prunings = 100;

constexpr std::string_view select_commits =
    "SELECT commits.id, journal_row, received_ms, entries, CASE WHEN writer <> ?2 THEN notes END "
    "FROM commits LEFT JOIN LATERAL (SELECT * FROM journal WHERE id = journal_row AND writer <> ?2 LIMIT 1) "
    "AS journal ON TRUE WHERE commits.id > ?1 ORDER BY 1 LIMIT 200";

std::int64_t random_writer() {
    std::random_device source;
    return std::uniform_int_distribution<std::int64_t>(1)(source);
}

}  // namespace

PostgresCommitLog::PostgresCommitLog(Database& database) : database_(database), writer_(random_writer()) {}

void PostgresCommitLog::skip_to_end() {
    replayed_ = database_.integer("SELECT max(id) FROM commits");
    kept_.reset();
}

bool PostgresCommitLog::has_news() {
    return database_.integer("SELECT 1 FROM commits WHERE id > ? AND writer <> ? ORDER BY id LIMIT 1",
                             replayed_, writer_) != 0;
}

void PostgresCommitLog::append(bool has_journal_row, std::string_view notes) {
    // Only one transaction at a time gets this far, so the ids have no gaps and are committed in order.
    database_.run(
        "INSERT INTO commits SELECT coalesce(max(id), 0) + 1, CASE WHEN ? THEN currval('journal_id_seq') "
        "END, "
        "?, ? FROM commits",
        has_journal_row, notes, writer_);
    if (++appended_ % commits_between_prunings == 0) {
        database_.run("DELETE FROM commits WHERE id <= (SELECT max(id) FROM commits) - ?", commits_kept);
        database_.run(
            "DELETE FROM journal WHERE id <= "
            "(SELECT least(up_to, (SELECT min(journal_row) - 1 FROM commits)) FROM journal_sealed)");
    }
}

std::optional<PostgresStatement> PostgresCommitLog::next_commits() const {
    if (!replayed_) {
        return std::nullopt;
    }
    return PostgresStatement{
        std::string(select_commits),
        {{PostgresValue::text, std::to_string(*replayed_)}, {PostgresValue::text, std::to_string(writer_)}}};
}

bool PostgresCommitLog::replay(std::int64_t last_id, const std::function<void(const Commit&)>& take) {
    std::int64_t& replayed = replayed_.value();
    if (last_id < replayed) {
        return false;
    }
    while (replayed < last_id) {
        const std::int64_t before = replayed;
        Query row = kept_ ? *std::exchange(kept_, {}) : database_.query(select_commits, replayed, writer_);
        for (; row.next() && row.integer(0) == replayed + 1; ++replayed) {
            take({row.integer(1), row.time(2), row.bytes(3), row.bytes(4)});
        }
        if (replayed == before) {
            return false;
        }
    }
    return true;
}

}  // namespace didban::store
