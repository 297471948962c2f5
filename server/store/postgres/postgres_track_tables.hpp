#pragma once

#include "store/postgres/shards/shard_link.hpp"
#include "store/track_tables.hpp"

namespace didban::store {

class Postgres;

class PostgresTrackTables final : public TrackTables {
public:
    /// Each session that writes runs this once. Last positions are copied into this table in bulk, and one
    /// statement then updates `units` from it.
    static constexpr std::string_view create_temporary_table =
        "CREATE TEMPORARY TABLE new_last_positions (time timestamptz, speed float8, heading float8, "
        "geom bytea, marker bytea, newest_ms bigint, heard_ms bigint, doubt integer, id integer) "
        "ON COMMIT DELETE ROWS";

    explicit PostgresTrackTables(Postgres& database) : database_(database) {}

    void insert_unit(fleet::UnitId id, std::string_view code) override;
    void write_last_position(fleet::UnitId unit, const Box& bounds,
                             const std::function<void(Query&)>& bind) override;
    void finish_last_positions() override;
    Query unsealed_journal_rows() override;
    void mark_journal_sealed(std::int64_t last_row) override;
    std::string_view segment_table() const override { return "tracks_here"; }
    std::unique_ptr<ShardedTracks> open_shards(Patience patience) override;
    void insert_segment(const SegmentRow& row) override;
    void read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void read_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void delete_segments(std::span<const SegmentKey> keys) override;
    Query search_segments(const Box& box, Period period) override;
    /// Does nothing, because it would have to read all history on every shard.
    void extend_by_history(Box& /*box*/) override {}
    void begin_sealing() override;
    void end_sealing() override;
    void prepare_partitions() override;

private:
    void read(std::string_view sql, std::span<const TrackPeriod> requests, const Taker& take);

    Postgres& database_;
    SilentShards silent_shards_;
};

}  // namespace didban::store
