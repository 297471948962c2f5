#pragma once

#include <optional>
#include <span>
#include <vector>

#include "store/segment_rows.hpp"

namespace didban::store {

/// Describes the end of a unit's sealed history. Keeping it in memory saves a query before each append.
struct Tail {
    /// The time of the last fix. It is empty if the unit has no history.
    std::optional<Time> end;
    std::optional<fleet::Fix> last_trusted;
    /// True if the last segment is long enough, so that new fixes start a new one.
    bool is_full = true;
};

/// What must change in the sealed history of one unit. Both lists of fixes are in order of time.
struct TrackChange {
    Track track;
    /// This is updated, or emptied if the end of the history is no longer known.
    std::optional<Tail>* tail = nullptr;
    /// These replace any earlier versions of them.
    std::span<const fleet::Fix> added;
    std::span<const fleet::Fix> removed;
    /// True if a rebinding has taken the added fixes from another unit.
    bool is_from_another_unit = false;
};

/// Rewrites the segments that the changes touch. No unit may have two changes. The number of calls to `rows`
/// that read or delete does not grow with the number of units. Applying a change twice does no harm.
void apply_changes(SegmentRows& rows, Duration track_gap, std::vector<TrackChange> changes);

/// Returns how many of these ordered fixes, from the first on, may go into one segment.
std::size_t segment_length(std::span<const fleet::Fix> fixes);

/// Returns the fixes that are not among `removed`. Both are ordered.
std::vector<fleet::Fix> without_fixes(std::span<const fleet::Fix> fixes, std::span<const fleet::Fix> removed);

}  // namespace didban::store
