#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "fleet/position/fix.hpp"
#include "store/database.hpp"
#include "store/segment_rows.hpp"
#include "store/sharded_tracks.hpp"

namespace didban::store {

/// The statements on `units`, `journal` and `tracks` that each database needs in its own form.
class TrackTables : public SegmentRows {
public:
    /// Adds a unit under an id that the caller has chosen.
    virtual void insert_unit(fleet::UnitId id, std::string_view code) = 0;

    /// Stores the last position of a unit, whose point lies in `bounds`. `bind` must bind time,
    /// speed, heading, geom, marker, newest_ms, heard_ms, doubt and id, in that order.
    virtual void write_last_position(fleet::UnitId unit, const Box& bounds,
                                     const std::function<void(Query&)>& bind) = 0;

    /// Last positions may be stored in bulk, so this must follow before the same unit is written again.
    virtual void finish_last_positions() = 0;

    /// Selects received_ms and entries of the journal's rows that are not sealed yet, oldest first.
    virtual Query unsealed_journal_rows() = 0;
    virtual void mark_journal_sealed(std::int64_t last_row) = 0;

    /// Returns the name of the table with the segments that this database holds itself.
    virtual std::string_view segment_table() const = 0;

    /// Returns the history that other servers hold, or null if there is none.
    virtual std::unique_ptr<ShardedTracks> open_shards(Patience /*patience*/) { return nullptr; }

    /// Selects id, packed and unit of the segments that may touch the box in the period, in order of unit and
    /// time. `packed` may be NULL, and must then be read by the id.
    virtual Query search_segments(const Box& box, Period period) = 0;

    /// Widens the box to hold all sealed history, if the database can tell that without reading all of it.
    virtual void extend_by_history(Box& box) = 0;

    /// Sealing calls these before and after each of its steps.
    virtual void begin_sealing() {}
    virtual void end_sealing() {}

    /// Gives a little free space back to the file system, if the database does not do so itself. Returns true
    /// if there is more.
    virtual bool release_some_free_space() { return false; }

    /// Makes the partitions for the coming months, if the database has partitions. It is a transaction of
    /// its own.
    virtual void prepare_partitions() {}
};

}  // namespace didban::store
