#include "store/postgres/shards/shard_mover.hpp"

#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/shards/shard_segments.hpp"
#include "util/hash.hpp"

namespace didban::store {

ShardMover::ShardMover(const std::string& store_url, const std::string& shard, Duration track_gap)
    : database_(store_url),
      link_(database_, shard, Patience::moving),
      track_gap_(track_gap),
      regions_(first_row(database_.query("SELECT regions FROM shards WHERE name = ?", shard),
                         [](const Query& row) { return row.text(0); })
                   .value_or("")) {}

void ShardMover::in_transaction(const std::function<void()>& work) {
    try {
        database_.begin_without_lock();
        // A node that hangs must not keep the others from moving.
        database_.run("SET LOCAL idle_in_transaction_session_timeout = '15s'");
        work();
        database_.commit();
    } catch (...) {
        database_.roll_back();
        link_.abandon();
        throw;
    }
}

// Returns true if more may be waiting.
bool ShardMover::move_batch() {
    link_.expect_answer();
    std::optional<WaitingBatch> batch(std::in_place, database_, regions_, place_);
    if (batch->empty() && std::exchange(place_, {}) != WaitingBatch::Place()) {
        batch.emplace(database_, regions_, place_);
    }
    if (batch->empty()) {
        return false;
    }
    ShardSegments segments(database_, link_);
    batch->write_to(segments, track_gap_);
    segments.commit();
    batch->delete_rows();
    const WaitingBatch::Place start = std::exchange(place_, batch->next().value_or(WaitingBatch::Place()));
    return batch->next() || start != WaitingBatch::Place();
}

ShardState ShardMover::step() {
    ShardState state;
    in_transaction([&] {
        const std::string& name = link_.name();
        if (database_.integer("SELECT pg_try_advisory_xact_lock(?)",
                              stable_hash("didban mover " + name) >> 1) != 0) {
            // Readers trust that nothing has been moved since `down_since_ms`, so it changes only under this
            // lock, and in the commit that deletes the moved rows.
            try {
                state.has_more = move_batch();
                database_.run(
                    "UPDATE shards SET problem = NULL, down_since_ms = NULL WHERE name = ? AND problem IS "
                    "NOT NULL",
                    name);
            } catch (const ShardFailure& failure) {
                link_.abandon();
                database_.run(
                    "UPDATE shards SET problem = ?, tried_ms = clock_ms(), "
                    "down_since_ms = CASE WHEN ? THEN coalesce(down_since_ms, clock_ms()) END, "
                    "failing_since_ms = coalesce(failing_since_ms, clock_ms()) WHERE name = ?",
                    failure.cause(), failure.is_down(), name);
            }
        }
        Query row = database_.query(
            "SELECT problem, failing_since_ms, tried_ms - failing_since_ms FROM shards WHERE name = ?", name);
        if (row.next()) {
            state = {state.has_more, row.text(0), row.optional_time(1), Duration(row.integer(2))};
        }
    });
    return state;
}

std::int64_t ShardMover::last_waiting_row() {
    return database_.integer("SELECT last_value FROM waiting_fixes_id_seq");
}

bool ShardMover::has_waiting_rows_until(std::int64_t last) {
    return database_.integer(
               "SELECT 1 FROM waiting_fixes WHERE region = ANY (string_to_array(?, ',')) AND id <= ? LIMIT 1",
               regions_, last) != 0;
}

void ShardMover::add_months() {
    // It moves rows between partitions, which may take long, and no mover may write meanwhile.
    ShardLink link(database_, link_.name(), Patience::long_query);
    in_transaction([&] {
        link.begin_writing();
        link.commit(add_months_statement() + "; ");
    });
}

void ShardMover::forget_failure(Time since) {
    database_.run(
        "UPDATE shards SET failing_since_ms = CASE WHEN problem IS NOT NULL THEN clock_ms() END "
        "WHERE name = ? AND failing_since_ms = ?",
        link_.name(), since);
}

}  // namespace didban::store
