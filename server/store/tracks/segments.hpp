#pragma once

#include "store/tracks/segment_changes.hpp"
#include "store/tracks/segment_table.hpp"

namespace didban::store {

/// Puts fixes into the sealed history, and takes them out.
class Segments : public SegmentTable {
public:
    using SegmentTable::SegmentTable;

    /// Applies the changes of many units together, in a few round trips.
    void apply(std::vector<TrackChange> changes);

    /// Returns the fixes of the period, for judging a new one against them.
    std::vector<fleet::Fix> fixes_for_judging(Track track, Period period,
                                              const std::optional<fleet::Fix>& marker);
    std::optional<Time> next_time_for_judging(Track track, Time from);

    /// Returns the last fix that a marker may stand on. `marker` is the one that it stood on until now.
    std::optional<fleet::Fix> find_marker(Track track, const std::optional<fleet::Fix>& marker);

    /// Removes and returns the fixes of a period for which `leaves` returns true. The period must lie within
    /// one UTC day.
    std::vector<fleet::Fix> extract(Track track, Period period,
                                    const std::function<bool(const fleet::Fix&)>& leaves,
                                    std::optional<Tail>& tail);

private:
    std::vector<fleet::Fix> fixes(Track track, Period period);
};

}  // namespace didban::store
