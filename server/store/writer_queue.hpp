#pragma once

#include <functional>

namespace didban::store {

/// An urgent write is one that a dispatcher or a crew is waiting for.
enum class Priority { ordinary, urgent };

/// Decides which of the connections that want the database's write lock gets it next.
class WriterQueue {
public:
    virtual ~WriterQueue() = default;

    /// Calls `take_lock` when it is this writer's turn.
    virtual void wait_for_turn(Priority priority, const std::function<void()>& take_lock) = 0;

    /// Returns true if the writer that holds the lock should let another connection have it soon.
    virtual bool may_have_waiters() = 0;

    /// Tells other programs that a server uses the store, for as long as this object exists.
    virtual void announce_server() = 0;

    /// Returns true if another connection belongs to a running server.
    virtual bool has_server() = 0;
};

}  // namespace didban::store
