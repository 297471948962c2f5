#include "services/ingest/commit_lock.hpp"

namespace didban::services {

using store::Priority;

Priority CommitLock::next_priority() const {
    const bool is_ordinary_overdue = ordinary_.length() > 0 && urgent_in_a_row_ >= most_urgent_in_a_row;
    return urgent_.length() > 0 && !is_ordinary_overdue ? Priority::urgent : Priority::ordinary;
}

void CommitLock::acquire(Priority priority) {
    std::unique_lock held(lock_);
    Queue& queue = priority == Priority::urgent ? urgent_ : ordinary_;
    const std::uint64_t ticket = queue.asked++;
    const auto is_next = [&] { return !is_held_ && queue.served == ticket && next_priority() == priority; };
    released_.wait(held, is_next);
    while (priority == Priority::ordinary && std::chrono::steady_clock::now() < pause_ends_) {
        const std::chrono::steady_clock::time_point until = pause_ends_;
        released_.wait_until(held, until);
        released_.wait(held, is_next);
    }
    ++queue.served;
    is_held_ = true;
    last_priority_ = priority;
    urgent_in_a_row_ = priority == Priority::urgent && ordinary_.length() > 0 ? urgent_in_a_row_ + 1 : 0;
}

void CommitLock::release() {
    const std::scoped_lock held(lock_);
    is_held_ = false;
    if (last_priority_ == Priority::urgent) {
        pause_ends_ = std::chrono::steady_clock::now() + pause_after_urgent;
    }
    released_.notify_all();
}

std::uint64_t CommitLock::waiting(Priority priority) const {
    const std::scoped_lock held(lock_);
    return priority == Priority::urgent ? urgent_.length() : ordinary_.length();
}

}  // namespace didban::services
