#pragma once

#include <optional>
#include <string>

#include "store/postgres/postgres.hpp"
#include "store/postgres/shards/shard_link.hpp"
#include "store/postgres/shards/waiting_fixes.hpp"

namespace didban::store {

struct ShardState {
    /// True if the next step should follow at once.
    bool has_more = false;
    /// Why the shard takes no fixes. It is empty if the shard works.
    std::string problem;
    /// This stays set after the problem has ended, until forget_failure().
    std::optional<Time> failing_since;
    Duration failing_for{};
};

/// Moves the waiting fixes to one shard, on a connection of its own. It never takes the writers' lock. The
/// movers of all nodes take turns.
class ShardMover {
public:
    ShardMover(const std::string& store_url, const std::string& shard, Duration track_gap);

    /// Merges some waiting rows into the shard in one commit, and deletes them in a later one. It may be
    /// interrupted anywhere, because merging them again changes nothing. A shard's failure is not thrown.
    ShardState step();

    /// Running nodes keep adding rows, so these tell when the rows of a certain moment have been moved.
    std::int64_t last_waiting_row();
    bool has_waiting_rows_until(std::int64_t last);

    /// Makes the shard's partitions for the coming months.
    void add_months();

    /// Call it when the end of that failure has been announced.
    void forget_failure(Time since);

private:
    void in_transaction(const std::function<void()>& work);
    bool move_batch();

    Postgres database_;
    ShardLink link_;
    Duration track_gap_;
    std::string regions_;
    WaitingBatch::Place place_;
};

}  // namespace didban::store
