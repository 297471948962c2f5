#pragma once

#include <stop_token>

#include "store/store.hpp"

namespace didban::services {

class Pipeline;

/// Packs again the history that an earlier release stored, while the server works. Every commit leaves the
/// history whole, so it may be stopped or killed at any point, and goes on at the next start.
void repack_history(store::Store& store, Pipeline& pipeline, const std::stop_token& stop);

}  // namespace didban::services
