#pragma once

#include "store/track_tables.hpp"

namespace didban::store {

class Sqlite;

class SqliteTrackTables final : public TrackTables {
public:
    explicit SqliteTrackTables(Sqlite& database) : database_(database) {}

    void insert_unit(fleet::UnitId id, std::string_view code) override;
    void write_last_position(fleet::UnitId unit, const Box& bounds,
                             const std::function<void(Query&)>& bind) override;
    void finish_last_positions() override {}
    Query unsealed_journal_rows() override;
    void mark_journal_sealed(std::int64_t last_row) override;
    std::string_view segment_table() const override { return "tracks"; }
    void insert_segment(const SegmentRow& row) override;
    void read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void read_segments(std::span<const TrackPeriod> requests, const Taker& take) override;
    void delete_segments(std::span<const SegmentKey> keys) override;
    Query search_segments(const Box& box, Period period) override;
    void extend_by_history(Box& box) override;
    bool release_some_free_space() override;

private:
    Sqlite& database_;
    /// SQLite would give a rewritten segment its old id if that was the highest. Retention needs a new one,
    /// to see that the day has changed.
    std::int64_t highest_deleted_id_ = 0;
};

}  // namespace didban::store
