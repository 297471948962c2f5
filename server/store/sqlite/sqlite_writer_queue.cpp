#include "store/sqlite/sqlite_writer_queue.hpp"

#include <fcntl.h>

#include <chrono>
#include <thread>

namespace didban::store {
namespace {

/// A process that is stopped keeps its flag, so nobody gives way for longer than this.
constexpr std::chrono::milliseconds longest_giving_way(20);
constexpr std::chrono::microseconds flag_poll_interval(100);

flock lock_on_byte(int byte, int type) {
    flock lock{};
    lock.l_type = static_cast<short>(type);
    lock.l_whence = SEEK_SET;
    lock.l_start = byte;
    lock.l_len = 1;
    return lock;
}

}  // namespace

SqliteWriterQueue::SqliteWriterQueue(const std::filesystem::path& store)
    : folder_(open(std::filesystem::absolute(store).parent_path().c_str(), O_RDONLY | O_CLOEXEC)) {}

void SqliteWriterQueue::set_flag(Flag flag, bool is_shown) const {
    flock lock = lock_on_byte(static_cast<int>(flag), is_shown ? F_RDLCK : F_UNLCK);
    fcntl(folder_.get(), F_OFD_SETLK, &lock);
}

bool SqliteWriterQueue::is_shown_by_another(Flag flag) const {
    flock lock = lock_on_byte(static_cast<int>(flag), F_WRLCK);
    return fcntl(folder_.get(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

bool SqliteWriterQueue::may_have_waiters() {
    return is_shown_by_another(Flag::urgent_writer) || is_shown_by_another(Flag::ordinary_writer);
}

void SqliteWriterQueue::wait_for_turn(Priority priority, const std::function<void()>& take_lock) {
    if (priority == Priority::ordinary) {
        const auto deadline = std::chrono::steady_clock::now() + longest_giving_way;
        while (may_have_waiters() && std::chrono::steady_clock::now() < deadline) {
            std::this_thread::sleep_for(flag_poll_interval);
        }
    }
    const Flag flag = priority == Priority::urgent ? Flag::urgent_writer : Flag::ordinary_writer;
    set_flag(flag, true);
    try {
        take_lock();
    } catch (...) {
        set_flag(flag, false);
        throw;
    }
    set_flag(flag, false);
}

}  // namespace didban::store
