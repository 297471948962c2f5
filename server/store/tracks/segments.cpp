#include "store/tracks/segments.hpp"

#include <algorithm>

namespace didban::store {

Segments::Segments(Database& database, Duration track_gap, Patience patience)
    : database_(database),
      track_gap_(track_gap),
      local_(database, track_gap),
      shards_(database.track_tables().open_shards(patience)) {}

void Segments::apply(std::vector<TrackChange> changes) {
    std::vector<TrackChange> for_shards;
    std::erase_if(changes, [&](const TrackChange& change) {
        if (!is_on_shard(change.track)) {
            return false;
        }
        for_shards.push_back(change);
        return true;
    });
    apply_changes(database_.track_tables(), track_gap_, std::move(changes));
    for (const TrackChange& change : for_shards) {
        shards_->apply(change);
    }
}

void Segments::for_each(Track track, Period period, const std::optional<Box>& box,
                        const ShardedTracks::FixesTaker& take) {
    if (is_on_shard(track)) {
        shards_->for_each(track, period, box, take);
    } else {
        local_.for_each(track, period, [&](Segment segment) { take(std::move(segment.fixes)); });
    }
}

std::vector<fleet::Fix> Segments::fixes(Track track, Period period) {
    std::vector<fleet::Fix> found;
    for_each(track, period, std::nullopt, [&](const std::vector<fleet::Fix>& some) {
        std::ranges::copy_if(some, std::back_inserter(found),
                             [&](const fleet::Fix& fix) { return period.contains(fix.time); });
    });
    return found;
}

std::vector<fleet::Fix> Segments::fixes_for_judging(Track track, Period period,
                                                    const std::optional<fleet::Fix>& marker,
                                                    IfIncomplete if_incomplete) {
    return is_on_shard(track) ? shards_->fixes_for_judging(track, period, marker, if_incomplete)
                              : fixes(track, period);
}

std::optional<Time> Segments::next_time(Track track, Time from) {
    return is_on_shard(track) ? shards_->next_time(track, from) : local_.next_time(track, from);
}

std::optional<Time> Segments::next_time_for_judging(Track track, Time from) {
    return is_on_shard(track) ? shards_->next_time_for_judging(track, from) : local_.next_time(track, from);
}

std::optional<fleet::Fix> Segments::find_marker(Track track, const std::optional<fleet::Fix>& marker) {
    if (is_on_shard(track)) {
        return shards_->find_marker(track, marker);
    }
    std::optional<fleet::Fix> found;
    local_.walk_back(track, latest_time + Duration(1), [&](const Segment& segment) {
        for (const fleet::Fix& fix : segment.fixes) {
            if (fleet::places_unit(fix.quality)) {
                found = fix;
            }
        }
        return !found;
    });
    return found;
}

std::vector<fleet::Fix> Segments::extract(Track track, Period period,
                                          const std::function<bool(const fleet::Fix&)>& leaves,
                                          std::optional<Tail>& tail) {
    std::vector<fleet::Fix> taken = fixes(track, period);
    std::erase_if(taken, std::not_fn(leaves));
    apply({{.track = track, .tail = &tail, .removed = taken}});
    return taken;
}

std::optional<Time> Segments::repack_some(Track track, Time from) {
    const std::optional<Time> start = next_time(track, from);
    if (!start) {
        return std::nullopt;
    }
    // Segments that end at one instant are ordered by their ids, so they must be replaced together.
    const Period period{*start, std::min(*start + std::chrono::hours(1), end_of_day(*start))};
    if (!is_on_shard(track)) {
        local_.repack(track, period);
    } else if (shards_->has_old_packing(track, period)) {
        // Merging the same fixes again rewrites their segments.
        const std::vector<fleet::Fix> same = fixes(track, period);
        std::optional<Tail> tail;
        shards_->apply({track, &tail, same});
    }
    return period.to + Duration(1);
}

void Segments::expect_readable(std::span<const Track> tracks, Period period) {
    if (shards_) {
        shards_->expect_readable(tracks, period);
    }
}

std::unordered_set<std::int64_t> Segments::search_shards(std::span<const Track> tracks, const Box& box,
                                                         Period period) {
    return shards_ ? shards_->search(tracks, box, period) : std::unordered_set<std::int64_t>();
}

}  // namespace didban::store
