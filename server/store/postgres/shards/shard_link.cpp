#include "store/postgres/shards/shard_link.hpp"

#include <algorithm>

#include "store/database.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

/// A shard that has kept a connection waiting is left alone for this long. By then its mover has found out
/// whether it is down.
constexpr Duration rest_after_silence = std::chrono::seconds(15);
constexpr std::string_view cannot_connect = "08001";

Duration longest_wait(Patience patience) {
    switch (patience) {
        case Patience::brief: return std::chrono::seconds(3);
        case Patience::moving: return std::chrono::seconds(40);
        default: return std::chrono::hours(1);
    }
}

/// Classes 08 and 57 are the faults of a connection, and a server that is stopping.
bool is_connection_fault(std::string_view state) {
    return state.starts_with("08") || state.starts_with("57");
}

std::string shard_failure_message(const std::string& shard, const std::string& cause, bool is_down) {
    if (is_down) {
        return fmt::format("the history on the shard {} cannot be read now: its server {} does not answer",
                           shard, "didban_" + shard);
    }
    return fmt::format("the shard {} has failed: {}", shard, cause);
}

}  // namespace

ShardFailure::ShardFailure(const std::string& shard, std::string cause, bool is_down)
    : SystemError(shard_failure_message(shard, cause, is_down)),
      cause_(std::move(cause)),
      is_down_(is_down) {}

// Sessions on the primary are reused. Writing has a link of its own, so that no query can land in a
// transaction that was left unfinished.
std::string ShardLink::link_name() const {
    return shard_ + (is_writing_ ? " writing" : " reading");
}

ShardLink::Answer ShardLink::ask_once(std::string_view sql, bool is_query) {
    // The mark of a shard that is down counts only while a mover keeps trying it.
    Query row = primary_.query(
        "SELECT * FROM (WITH down AS (SELECT problem FROM shards WHERE ?7 AND name = ?1 "
        "AND down_since_ms IS NOT NULL AND tried_ms > clock_ms() - 15000) "
        "SELECT * FROM ask_shard(?1, ?2, ?3, ?4, ?5, ?6) WHERE NOT EXISTS (SELECT FROM down) "
        "UNION ALL SELECT NULL, '08001', NULL, problem FROM down) AS answer",
        shard_, link_name(), sql, is_query, !has_begun_, longest_wait(patience_).count(), silent_ != nullptr);
    Answer answer;
    while (row.next()) {
        if (row.is_null(3)) {
            answer.rows.push_back({row.integer(0), row.text(1), row.integer(2)});
        } else {
            answer.state = row.text(1);
            answer.problem = printable(trim(split(row.bytes(3), '\n').front()), 300);
        }
    }
    return answer;
}

std::vector<ShardRow> ShardLink::ask(std::string_view sql, bool is_query) {
    const auto start = std::chrono::steady_clock::now();
    if (silent_ != nullptr && start < (*silent_)[shard_]) {
        throw ShardFailure(shard_, "no answer came in time", true);
    }
    Answer answer = ask_once(sql, is_query);
    // A link from before a restart of the shard fails once, though the shard is well.
    if (!has_begun_ && is_connection_fault(answer.state) && answer.state != cannot_connect) {
        answer = ask_once(sql, is_query);
    }
    if (answer.state.empty()) {
        return std::move(answer.rows);
    }
    is_writing_ = false;
    has_begun_ = false;
    const auto end = std::chrono::steady_clock::now();
    const bool is_down = is_connection_fault(answer.state);
    if (silent_ != nullptr && is_down && end - start > std::chrono::seconds(1)) {
        (*silent_)[shard_] = end + rest_after_silence;
    }
    throw ShardFailure(shard_, answer.problem, is_down);
}

void ShardLink::expect_answer() {
    if (query("SELECT NULL, NULL, NULL WHERE to_regclass('tracks_here') IS NOT NULL").empty()) {
        throw ShardFailure(
            shard_, "its database has no history; bring back its replica, or restore a backup of the store",
            false);
    }
}

void ShardLink::read_from_snapshot(std::string_view snapshot) {
    run(
        fmt::format("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET TRANSACTION SNAPSHOT '{}'; "
                    "SET LOCAL idle_in_transaction_session_timeout = 0",
                    snapshot));
}

void ShardLink::begin_writing() {
    is_writing_ = true;
    // If the primary dies, the shard must not keep the lock. Statements only look rows up by their keys.
    run(fmt::format(
        "ROLLBACK; BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = "
        "'20s'; "
        "SET LOCAL lock_timeout = '30s'; SET LOCAL jit = off; SET LOCAL enable_seqscan = off; "
        "SET LOCAL enable_hashjoin = off; SET LOCAL enable_mergejoin = off; SELECT pg_advisory_xact_lock({})",
        stable_hash("didban shard writer") >> 1));
    has_begun_ = true;
}

void ShardLink::commit(const std::string& last_commands) {
    run(last_commands + "COMMIT");
    is_writing_ = false;
    has_begun_ = false;
}

void ShardLink::abandon() {
    const std::string link = link_name();
    has_begun_ = false;
    if (std::exchange(is_writing_, false)) {
        primary_.run("SELECT dblink_disconnect(?1) WHERE ?1 = ANY (dblink_get_connections())", link);
    }
}

}  // namespace didban::store
