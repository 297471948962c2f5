#pragma once

#include "store/tracks/segment_table.hpp"

namespace didban::store {

/// Describes the end of a unit's sealed history. Keeping it in memory saves a query before each append.
struct Tail {
    /// The time of the last fix. It is empty if the unit has no history.
    std::optional<Time> end;
    std::optional<fleet::Fix> last_trusted;
    /// True if the last segment is long enough, so that new fixes start a new one.
    bool is_full = true;
};

/// Puts fixes into segments, and takes them out.
class Segments : public SegmentTable {
public:
    using SegmentTable::SegmentTable;

    /// Stores fixes that are in order of time, replacing earlier versions of them. It updates `tail`, or
    /// empties it if the end of the history is no longer known.
    void merge(Track track, const std::vector<fleet::Fix>& fixes, std::optional<Tail>& tail);

    /// Removes and returns the fixes of a period for which `leaves` returns true. The period must lie within
    /// one UTC day.
    std::vector<fleet::Fix> extract(Track track, Period period,
                                    const std::function<bool(const fleet::Fix&)>& leaves,
                                    std::optional<Tail>& tail);

private:
    struct Stretch;

    Tail read_tail(Track track);
    Stretch open_stretch(Track track, Period period, bool appending);
    Tail rewrite(Track track, const Stretch& stretch);
};

}  // namespace didban::store
