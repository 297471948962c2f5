#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>

#include "store/writer_queue.hpp"

namespace didban::services {

/// A lock that urgent writers get before ordinary ones. Writers of one priority get it in the order of
/// asking.
class CommitLock {
public:
    /// Holds the lock for as long as it exists.
    class Turn {
    public:
        explicit Turn(CommitLock& lock, store::Priority priority = store::Priority::ordinary) : lock_(lock) {
            lock_.acquire(priority);
        }
        ~Turn() { lock_.release(); }
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;

    private:
        CommitLock& lock_;
    };

    /// After this many urgent writers in a row, an ordinary one goes first. A flood of requests must not stop
    /// ingest.
    static constexpr int most_urgent_in_a_row = 16;

    /// A dispatcher's request commits twice: its action, and then its entry in the audit log. Ordinary
    /// writers wait this long after the action, so that the request does not wait behind a batch a second
    /// time.
    static constexpr std::chrono::milliseconds pause_after_urgent{3};

    std::uint64_t waiting(store::Priority priority) const;

private:
    struct Queue {
        std::uint64_t asked = 0;
        std::uint64_t served = 0;

        std::uint64_t length() const { return asked - served; }
    };

    void acquire(store::Priority priority);
    void release();
    store::Priority next_priority() const;

    mutable std::mutex lock_;
    std::condition_variable released_;
    bool is_held_ = false;
    store::Priority last_priority_ = store::Priority::ordinary;
    std::chrono::steady_clock::time_point pause_ends_;
    Queue urgent_;
    Queue ordinary_;
    int urgent_in_a_row_ = 0;
};

}  // namespace didban::services
