#pragma once

#include <optional>
#include <string>
#include <unordered_set>

#include "store/repositories/retention_repository.hpp"
#include "store/tracks/segment_changes.hpp"
#include "util/error.hpp"

namespace didban::store {

/// Thrown when a shard does not answer, or refuses a statement. The transaction on the primary can go on.
class ShardFailure : public SystemError {
public:
    ShardFailure(const std::string& shard, std::string cause, bool is_down);

    /// The words of the database, for the administrator.
    const std::string& cause() const { return cause_; }
    bool is_down() const { return is_down_; }

private:
    std::string cause_;
    bool is_down_;
};

/// How long to wait for a shard's answer. Whoever holds the writers' lock must be brief.
enum class Patience { brief, moving, long_query };

/// What to do about a period that is read while its shard is down.
enum class IfIncomplete { review_later, accept };

/// The sealed history of the units whose regions are on shards. A change is only noted on the primary, in
/// the caller's transaction, and ShardMover takes it to the shard later. Every read sees those notes.
class ShardedTracks {
public:
    using FixesTaker = std::function<void(std::vector<fleet::Fix>)>;

    virtual ~ShardedTracks() = default;

    virtual bool holds(Track track) const = 0;

    // These work while the shard is down. They then know only the fixes on the primary and the marker, and
    // note that the track must be reviewed once the shard is back.
    virtual void apply(const TrackChange& change) = 0;
    virtual std::vector<fleet::Fix> fixes_for_judging(Track track, Period period,
                                                      const std::optional<fleet::Fix>& marker,
                                                      IfIncomplete if_incomplete) = 0;
    virtual std::optional<Time> next_time_for_judging(Track track, Time from) = 0;
    virtual std::optional<fleet::Fix> find_marker(Track track, const std::optional<fleet::Fix>& marker) = 0;

    // These throw ShardFailure if the answer could be incomplete.

    /// Passes on the fixes of the period in order, some at a time. It may leave out those outside `box`.
    virtual void for_each(Track track, Period period, const std::optional<Box>& box,
                          const FixesTaker& take) = 0;
    virtual std::optional<Time> next_time(Track track, Time from) = 0;

    /// Returns true if a segment that touches the period was packed fix by fix.
    virtual bool has_old_packing(Track track, Period period) = 0;

    /// Lets a query fail before it has given a part of its answer.
    virtual void expect_readable(std::span<const Track> tracks, Period period) = 0;

    /// Returns at least those of the units whose fixes or lines touch the box in the period.
    virtual std::unordered_set<std::int64_t> search(std::span<const Track> tracks, const Box& box,
                                                    Period period) = 0;

    /// Returns each shard's days before the cutoff, so one day may come more than once.
    virtual std::vector<StoredDay> days_before(Time cutoff) = 0;
};

}  // namespace didban::store
