#pragma once

#include "store/postgres/shards/shard_link.hpp"

namespace didban::store {

/// The segments on a shard, within one transaction there. Writes are gathered until a read or the commit.
class ShardSegments final : public SegmentRows {
public:
    ShardSegments(Database& primary, ShardLink& link) : primary_(primary), link_(link) {
        link.begin_writing();
    }

    void read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void read_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void delete_segments(std::span<const SegmentKey> keys) override;
    void insert_segment(const SegmentRow& row) override;
    void commit();

private:
    void read(std::string_view sql, std::span<const TrackPeriod> requests, const Taker& take);
    std::string take_writes();

    Database& primary_;
    ShardLink& link_;
    std::string deletions_;
    /// The values of each new row, without its id.
    std::vector<std::string> new_rows_;
};

}  // namespace didban::store
