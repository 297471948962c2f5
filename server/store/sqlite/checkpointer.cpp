#include "store/sqlite/checkpointer.hpp"

#include "store/sqlite/sqlite.hpp"
#include "store/sqlite/sqlite_writer_queue.hpp"

namespace didban::store {
namespace {

/// Writers may wait while this many pages are copied.
constexpr std::int64_t pages_in_a_short_copy = 200;
constexpr int most_passes = 6;
/// The last pass waits this long for the write lock, and for readers while it holds that lock.
constexpr Duration longest_checkpoint_wait(10);
constexpr Duration pause_after_checkpoint(50);

/// Copies the log while others go on writing to it. Returns false if a reader still needs its older part.
bool copy_most_of_log(Sqlite& database) {
    std::int64_t copied_before = 0;
    for (int pass = 0; pass < most_passes; ++pass) {
        Query result = database.query("PRAGMA wal_checkpoint(PASSIVE)");
        result.next();
        const std::int64_t pages = result.integer(1);
        const std::int64_t copied = result.integer(2);
        if (result.integer(0) != 0 || (copied == copied_before && copied < pages)) {
            return false;
        }
        if (pages - copied_before <= pages_in_a_short_copy) {
            break;
        }
        copied_before = copied;
    }
    return true;
}

}  // namespace

Checkpointer::Checkpointer(std::filesystem::path store)
    : store_(std::move(store)), thread_(std::bind_front(&Checkpointer::run, this)) {}

void Checkpointer::request() {
    const std::scoped_lock held(lock_);
    is_requested_ = true;
    requested_.notify_one();
}

void Checkpointer::run(const std::stop_token& stop) {
    std::optional<Sqlite> database;
    SqliteWriterQueue queue(store_);
    std::unique_lock held(lock_);
    while (requested_.wait(held, stop, [&] { return is_requested_; })) {
        held.unlock();
        try {
            if (!database) {
                database.emplace(store_, false);
                database->run_script("PRAGMA synchronous = FULL");
                database->wait_for_locks(longest_checkpoint_wait);
            }
            // The log starts again only when all of it is copied, so the last pass must hold writers back.
            if (copy_most_of_log(*database)) {
                queue.wait_for_turn(Priority::ordinary,
                                    [&] { database->run("PRAGMA wal_checkpoint(RESTART)"); });
            }
        } catch (const SystemError&) {
            // The log keeps everything, and the next commit asks again. If the disk is full, it reports that.
            database.reset();
        }
        held.lock();
        // Commits that came meanwhile saw the log as it was before.
        requested_.wait_for(held, stop, pause_after_checkpoint, [] { return false; });
        is_requested_ = false;
    }
}

}  // namespace didban::store
