#pragma once

#include "store/postgres/postgres.hpp"
#include "store/writer_queue.hpp"

namespace didban::store {

/// PostgreSQL grants the writers' lock in the order of asking, so a writer waits for at most one commit of
/// each other connection.
class PostgresWriterQueue final : public WriterQueue {
public:
    explicit PostgresWriterQueue(Database& database) : database_(database) {}

    void wait_for_turn(Priority /*priority*/, const std::function<void()>& take_lock) override {
        take_lock();
    }

    /// Asking would cost a round trip.
    bool may_have_waiters() override { return true; }

    /// The lock on a node's share announces it to has_server() already.
    void announce_server() override { Postgres::mark_process_as_server(); }

    /// A backup holds a lock too, but a shared one.
    bool has_server() override {
        return database_.integer(
                   "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid <> pg_backend_pid() "
                   "AND mode = 'ExclusiveLock' "
                   "AND database = (SELECT oid FROM pg_database WHERE datname = current_database())") > 0;
    }

private:
    Database& database_;
};

}  // namespace didban::store
