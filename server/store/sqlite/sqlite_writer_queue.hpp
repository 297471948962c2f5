#pragma once

#include <filesystem>

#include "store/writer_queue.hpp"
#include "util/socket.hpp"

namespace didban::store {

/// SQLite has no queue of writers: the lock goes to whoever tries first, so a busy writer can keep it for
/// ever. Here each waiting writer shows a flag, and the others let it go first.
///
/// A flag is a shared lock on one byte of the store's folder. It needs no room on the disk, and the kernel
/// removes it when its process dies. If the file system has no such locks, writers simply do not give way.
class SqliteWriterQueue final : public WriterQueue {
public:
    explicit SqliteWriterQueue(const std::filesystem::path& store);

    void wait_for_turn(Priority priority, const std::function<void()>& take_lock) override;
    bool may_have_waiters() override;
    void announce_server() override { set_flag(Flag::server, true); }
    bool has_server() override { return is_shown_by_another(Flag::server); }

private:
    enum class Flag { urgent_writer, ordinary_writer, server };

    void set_flag(Flag flag, bool is_shown) const;
    bool is_shown_by_another(Flag flag) const;

    Descriptor folder_;
};

}  // namespace didban::store
