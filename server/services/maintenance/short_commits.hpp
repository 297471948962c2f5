#pragma once

#include <functional>
#include <stop_token>

namespace didban::store {
class Store;
}

namespace didban::services {

class Pipeline;

/// Runs `step` until it returns false, in commits of about 20 ms. It pauses between them, so that dispatch
/// and ingest have the store at least half of the time. Returns false if it was stopped before the end.
bool commit_in_steps(Pipeline& pipeline, const std::stop_token& stop,
                     const std::function<bool(store::Store&)>& step);

}  // namespace didban::services
