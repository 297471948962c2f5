#include "store/postgres/postgres_commit_log.hpp"

namespace didban::store {
namespace {

/// A node that falls further behind than this reads everything again.
constexpr std::int64_t commits_kept = 2000;
constexpr std::int64_t commits_between_prunings = 100;

}  // namespace

std::int64_t PostgresCommitLog::last_id() {
    return database_.integer("SELECT max(id) FROM commits");
}

void PostgresCommitLog::append(std::int64_t id, bool has_journal_row, std::string_view notes) {
    database_.run("INSERT INTO commits VALUES (?, CASE WHEN ? THEN currval('journal_id_seq') END, ?)", id,
                  has_journal_row, notes);
    if (id % commits_between_prunings == 0) {
        database_.run("DELETE FROM commits WHERE id <= ?", id - commits_kept);
        database_.run(
            "DELETE FROM journal WHERE id <= "
            "(SELECT least(up_to, (SELECT min(journal_row) - 1 FROM commits)) FROM journal_sealed)");
    }
}

Query PostgresCommitLog::commits_after(std::int64_t id) {
    return database_.query(
        "SELECT commits.id, notes, received_ms, entries FROM commits "
        "LEFT JOIN journal ON journal.id = journal_row WHERE commits.id > ? ORDER BY 1 LIMIT 200",
        id);
}

}  // namespace didban::store
