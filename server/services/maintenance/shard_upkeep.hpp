#pragma once

#include <atomic>
#include <thread>

#include "services/workspace/workspace.hpp"

namespace didban::services {

class Pipeline;

/// Looks after the shards of a PostgreSQL store, each on a thread of its own, so that one that hangs delays
/// no other. It moves the waiting fixes, raises and ends the alert for a shard that fails, and judges again
/// what was judged while a shard was down. Every node does this.
class ShardUpkeep {
public:
    ShardUpkeep(const Workspace& workspace, Pipeline& pipeline);

    /// Returns how many shards take no fixes now.
    std::uint64_t failing_shards() const { return failing_shards_; }

private:
    void watch_list(const std::stop_token& stop);
    void look_after(const std::stop_token& stop, const std::string& shard);

    const Workspace& workspace_;
    Pipeline& pipeline_;
    std::atomic<std::uint64_t> failing_shards_ = 0;
    std::jthread thread_;
};

}  // namespace didban::services
