#pragma once

#include <functional>
#include <stop_token>

namespace didban::store {
class Store;
}

namespace didban::services {

class IngestTransaction;
class Pipeline;

/// Runs `step` until it returns false, in commits of a few milliseconds. A commit ends early if a dispatcher
/// is waiting. It pauses between commits, so that other programs get the store too. Returns false if it was
/// stopped before the end.
bool commit_in_steps(Pipeline& pipeline, const std::stop_token& stop,
                     const std::function<bool(store::Store&)>& step);

/// Works like commit_in_steps(), for steps that need the fleet.
bool commit_fleet_steps(Pipeline& pipeline, const std::stop_token& stop,
                        const std::function<bool(IngestTransaction&)>& step);

}  // namespace didban::services
