// The part of Postgres that begins and ends transactions, and takes the locks of the writers.
#include <libpq-fe.h>

#include <atomic>

#include "store/postgres/postgres.hpp"
#include "util/hash.hpp"

namespace didban::store {
namespace {

constexpr std::uint64_t writer_lock = stable_hash("didban writer") >> 1;
/// Every writer of a server holds this lock shared. It holds up nobody, and only tells them from commands.
constexpr std::uint64_t server_mark = stable_hash("didban server") >> 1;

std::atomic<bool> is_server_process = false;

/// Returns a call of one of PostgreSQL's advisory lock functions, such as "xact_lock", for the writers' lock.
PostgresStatement writer_lock_call(std::string_view function, WriteLock lock) {
    return {fmt::format("SELECT pg_advisory_{}{}({})", function, lock == WriteLock::shared ? "_shared" : "",
                        writer_lock)};
}

}  // namespace

void Postgres::mark_process_as_server() {
    is_server_process = true;
}

void Postgres::begin_reading() {
    run_script("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    is_in_transaction_ = true;
}

void Postgres::begin_writing() {
    begin_writing_with(WriteLock::exclusive, {});
}

StoreVersion Postgres::begin_writing_and_read_version(WriteLock lock) {
    std::vector<PostgresStatement> reads{
        {"SELECT value, (SELECT max(id) FROM commits) FROM meta WHERE name = 'revision'"}};
    if (const std::optional<PostgresStatement> next_commits = commit_log_.next_commits()) {
        reads.push_back(*next_commits);
    }
    std::vector<Query> answers = begin_writing_with(lock, reads);
    if (answers.size() > 1) {
        commit_log_.keep_for_replay(std::move(answers[1]));
    }
    Query& row = answers.front();
    row.next();
    return {.revision = row.integer(0), .connection = sessions_, .last_commit = row.integer(1)};
}

std::vector<PostgresStatement> Postgres::statements_to_begin() const {
    const std::string mark =
        is_server_process ? fmt::format(", pg_advisory_xact_lock_shared({})", server_mark) : "";
    return {{"BEGIN ISOLATION LEVEL READ COMMITTED"},
            {"SELECT set_config('lock_timeout', ?, TRUE)" + mark,
             {{PostgresValue::text, std::to_string(lock_wait_.count())}}},
            writer_lock_call("xact_lock", lock_)};
}

std::vector<Query> Postgres::begin_writing_with(WriteLock lock, const std::vector<PostgresStatement>& reads) {
    lock_ = lock;
    std::vector<PostgresStatement> statements = statements_to_begin();
    statements.insert(statements.end(), reads.begin(), reads.end());
    std::vector<PostgresResult> results;
    try {
        execute([&](PostgresLink& link) {
            if (!link.is_ready_to_write) {
                link.run_script(std::string(PostgresTrackTables::create_temporary_table));
                link.is_ready_to_write = true;
            }
            results = link.run(statements);
            return results.back();
        });
    } catch (const StoreBusy&) {
        roll_back();
        end_stuck_writer();
        throw;
    }
    is_in_transaction_ = true;
    needs_order_lock_ = lock == WriteLock::shared;
    std::vector<Query> answers;
    for (const PostgresResult& result : std::span(results).last(reads.size())) {
        answers.push_back(rows_of(result));
    }
    return answers;
}

// Readers follow the journal, the events and the outbox by their ids, so those must be committed in order.
// A transaction with the shared lock therefore takes a second, exclusive lock just before its first write.
// Writes are queued, so that is usually in the same round trip as the COMMIT, and only the server's own time
// is spent one node at a time.
void Postgres::take_order_lock_for(const PostgresStatement& statement) {
    constexpr std::uint64_t order_lock = stable_hash("didban order of commits") >> 1;
    if (needs_order_lock_ && !writes_own_rows_ && !statement.sql.starts_with("SELECT") &&
        statement.sql != "COMMIT") {
        needs_order_lock_ = false;
        statements_.push_back({fmt::format("SELECT pg_advisory_xact_lock({})", order_lock)});
    }
}

// Ends the session of a node that has held the writer's lock for 15 seconds without sending anything.
// PostgreSQL's own timeouts miss a node that hangs in the middle of a COPY or a pipeline. A node is told from
// a command by its second lock, which is `server_mark`. PostgreSQL shows the state of a session only
// to the same user.
void Postgres::end_stuck_writer() {
    run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() "
        "AND usename = current_user AND wait_event_type = 'Client' AND state_change < now() - interval '15s' "
        "AND pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND granted GROUP BY pid "
        "HAVING count(*) > 1 AND bool_or((classid::bigint << 32 | objid::bigint) = ?))",
        writer_lock);
}

void Postgres::commit() {
    const PostgresResult result = execute(PostgresStatement{"COMMIT"});
    is_in_transaction_ = false;
    needs_order_lock_ = false;
    if (std::string_view(PQcmdStatus(result.get())) != "COMMIT") {
        fail("PostgreSQL undid the transaction");
    }
}

void Postgres::commit_in_background(std::function<void()> on_committed) {
    finish_background_commit();
    send_rows();
    // The session holds the lock between the two transactions. Otherwise another node could dispatch a unit
    // whose next reports are being judged already.
    statements_.push_back(writer_lock_call("lock", lock_));
    statements_.push_back({"COMMIT"});
    std::ranges::copy(statements_to_begin(), std::back_inserter(statements_));
    statements_.push_back(writer_lock_call("unlock", lock_));
    statement_bytes_ = 0;
    link_->start(std::exchange(statements_, {}));
    on_committed_ = std::move(on_committed);
    needs_order_lock_ = lock_ == WriteLock::shared;
}

void Postgres::finish_background_commit() {
    if (!on_committed_) {
        return;
    }
    const std::function<void()> on_committed = std::exchange(on_committed_, {});
    may_hold_session_lock_ = true;
    link_->finish();
    may_hold_session_lock_ = false;
    on_committed();
}

void Postgres::roll_back() {
    statements_.clear();
    appended_.clear();
    is_in_transaction_ = false;
    needs_order_lock_ = false;
    writes_own_rows_ = false;
    try {
        finish_background_commit();
        if (link_ && link_->is_in_transaction()) {
            link_->run_script("ROLLBACK");
        }
    } catch (const SystemError&) {
        link_.reset();  // Closing the connection also rolls back.
    }
    // A rollback does not release the lock that a failed commit in the background may have left.
    if (std::exchange(may_hold_session_lock_, false)) {
        link_.reset();
    }
}

// A node that hangs or is cut off must not keep its locks. A live one commits every second.
PostgresResult Postgres::limit_idle_time(PostgresLink& link) {
    link.has_own_state = true;
    return link.run_script(
        "SET idle_session_timeout = '15s'; SET idle_in_transaction_session_timeout = '15s'; "
        "SET tcp_user_timeout = '15s'");
}

bool Postgres::claim(std::string_view name) {
    if (!std::exchange(has_tried_claim_, true)) {
        execute(limit_idle_time);
    }
    const std::uint64_t lock = stable_hash(name) >> 1;
    if (!link_) {
        renew();
    }
    if (!claims_.contains(lock) && integer("SELECT pg_try_advisory_lock(?)", lock) != 0) {
        claims_.insert(lock);
    }
    return claims_.contains(lock);
}

}  // namespace didban::store
