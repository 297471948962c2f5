#pragma once

#include <stop_token>

#include "store/store.hpp"

namespace didban::services {

class Pipeline;

/// Seals the journal as it is now, in short commits.
void seal_in_steps(Pipeline& pipeline, const std::stop_token& stop);

/// Moving or forgetting fixes seals the whole journal under the write lock. Call this first, outside any
/// transaction, so that little is left to seal. It waits a few seconds at most, and does nothing if no server
/// is running.
void ask_server_to_seal(store::Store& store);

/// The server's side of ask_server_to_seal(). `store` is only read.
void seal_if_asked(store::Store& store, Pipeline& pipeline, const std::stop_token& stop);

}  // namespace didban::services
