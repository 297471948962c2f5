#pragma once

#include <memory>
#include <unordered_set>

#include "store/sharded_tracks.hpp"
#include "store/tracks/segment_table.hpp"

namespace didban::store {

/// The sealed history, whether a unit's segments are in this database or on a shard. Changes and the reads
/// for judging work while a shard is down, as ShardedTracks describes. Other reads then throw ShardFailure.
class Segments {
public:
    Segments(Database& database, Duration track_gap, Patience patience = Patience::brief);

    /// Applies the changes of many units together, in a few round trips.
    void apply(std::vector<TrackChange> changes);

    /// Returns the fixes of the period, for judging a new one against them.
    std::vector<fleet::Fix> fixes_for_judging(Track track, Period period,
                                              const std::optional<fleet::Fix>& marker,
                                              IfIncomplete if_incomplete);
    std::optional<Time> next_time_for_judging(Track track, Time from);

    /// Returns the last fix that a marker may stand on. `marker` is the one that it stood on until now.
    std::optional<fleet::Fix> find_marker(Track track, const std::optional<fleet::Fix>& marker);

    /// Passes on the fixes of the period in order, some at a time. Some that lie just outside it may come
    /// too, and those outside `box` may be left out.
    void for_each(Track track, Period period, const std::optional<Box>& box,
                  const ShardedTracks::FixesTaker& take);

    /// Returns the first instant at or after `from` at which the unit may have a fix.
    std::optional<Time> next_time(Track track, Time from);

    /// Removes and returns the fixes of a period for which `leaves` returns true. The period must lie within
    /// one UTC day.
    std::vector<fleet::Fix> extract(Track track, Period period,
                                    const std::function<bool(const fleet::Fix&)>& leaves,
                                    std::optional<Tail>& tail);

    /// Packs again, by column, the next few segments that end at or after `from`. Returns the time to go on
    /// from, or nothing at the end of the track.
    std::optional<Time> repack_some(Track track, Time from);

    SegmentTable& local() { return local_; }
    bool is_on_shard(Track track) const { return shards_ && shards_->holds(track); }

    /// These two work like those of ShardedTracks, and do nothing if there are no shards.
    void expect_readable(std::span<const Track> tracks, Period period);
    std::unordered_set<std::int64_t> search_shards(std::span<const Track> tracks, const Box& box,
                                                   Period period);

private:
    std::vector<fleet::Fix> fixes(Track track, Period period);

    Database& database_;
    Duration track_gap_;
    SegmentTable local_;
    std::unique_ptr<ShardedTracks> shards_;
};

}  // namespace didban::store
