#pragma once

#include "util/error.hpp"

namespace didban::store {

enum class WriteLock {
    /// No other writer works at the same time.
    exclusive,
    /// Other nodes may write too, so the transaction may change only the units that this node owns.
    shared
};

/// Thrown when a transaction has clashed with another writer. Nothing is wrong with the store, so the caller
/// should run it again at once.
class WriteConflict : public SystemError {
public:
    using SystemError::SystemError;
};

}  // namespace didban::store
