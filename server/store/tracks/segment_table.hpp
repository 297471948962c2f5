#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "fleet/position/fix.hpp"
#include "store/track_tables.hpp"
#include "store/tracks/segment_packing.hpp"

namespace didban::store {

/// Reads a segment from a row whose first columns are id and packed.
Segment read_segment(const Query& row);

/// Returns the last millisecond of that UTC day. No segment crosses from one day into the next.
Time end_of_day(Time time);

/// Stores the fixes as one segment whose line starts at `lead_in`. It then sets `lead_in` to the last trusted
/// fix, for the next segment.
void write_segment(SegmentRows& rows, Duration track_gap, Track track, std::span<const fleet::Fix> fixes,
                   std::optional<fleet::Fix>& lead_in);

/// The segments that the database holds itself, and not on a shard. A unit's segments never overlap, though
/// two may share an instant.
class SegmentTable {
public:
    SegmentTable(Database& database, Duration track_gap) : database_(database), track_gap_(track_gap) {}

    /// Passes on the segments that touch the period, in order.
    void for_each(Track track, Period period, const std::function<void(Segment)>& take);

    /// Passes on the segments that end before `end`, latest first, until `take` returns false.
    void walk_back(Track track, Time end, const std::function<bool(const Segment&)>& take);

    /// Selects the segments whose fixes or line may lie in the box and the period, in order of unit and time.
    /// Column 2 is the unit, and read_found() reads the segment.
    Query search(const Box& box, Period period);
    Segment read_found(const Query& found);

    /// Returns the first instant at or after `from` at which the unit may have a fix.
    std::optional<Time> next_time(Track track, Time from);

    /// Packs again, by column, the segments that touch the period.
    void repack(Track track, Period period);

private:
    /// Starts a query on one unit's segments. The {} in `sql` becomes the table, and ?1 is the unit.
    Query of_track(Track track, std::string_view sql);

    Database& database_;
    Duration track_gap_;
};

}  // namespace didban::store
