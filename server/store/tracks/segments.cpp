#include "store/tracks/segments.hpp"

#include <algorithm>

namespace didban::store {
namespace {

constexpr std::size_t most_fixes = 256;
/// A row costs about 250 bytes, so a shorter segment is worth rewriting to hold the fixes that follow it.
constexpr std::size_t enough_fixes = 48;

Tail tail_of(const Segment& segment) {
    const auto found = std::find_if(segment.fixes.rbegin(), segment.fixes.rend(),
                                    [](const fleet::Fix& fix) { return fleet::is_trusted(fix.quality); });
    return {segment.fixes.back().time, found == segment.fixes.rend() ? segment.lead_in : *found,
            segment.fixes.size() >= enough_fixes};
}

bool takes_more(const Tail& tail, Time next) {
    return !tail.is_full && next <= end_of_day(*tail.end);
}

}  // namespace

/// Consecutive segments, opened for rewriting.
struct Segments::Stretch {
    std::optional<fleet::Fix> lead_in;
    std::vector<fleet::Fix> fixes;
    /// The id and the end time of each segment.
    std::vector<std::pair<std::int64_t, Time>> rows;

    void add(const Segment& segment) {
        rows.emplace_back(segment.id, segment.fixes.back().time);
        fixes.insert(fixes.end(), segment.fixes.begin(), segment.fixes.end());
    }
};

Tail Segments::read_tail(Track track) {
    Tail tail;
    walk_back(track, latest_time + Duration(1), [&](const Segment& last) {
        tail = tail_of(last);
        return false;
    });
    return tail;
}

Segments::Stretch Segments::open_stretch(Track track, Period period, bool appending) {
    Stretch stretch;
    walk_back(track, period.from, [&](const Segment& before) {
        const Tail tail = tail_of(before);
        stretch.lead_in = takes_more(tail, period.from) ? before.lead_in : tail.last_trusted;
        if (takes_more(tail, period.from)) {
            stretch.add(before);
        }
        return false;
    });
    if (!appending) {
        // The segments just after the period are opened too, because their lead-in may change.
        for_each(track, {period.from, period.to + track_gap()},
                 [&](const Segment& part) { stretch.add(part); });
    }
    return stretch;
}

// The tail is read from the table and not from the unit's row: a shard commits first, and may hold what the
// main server lost.
void Segments::merge(Track track, const std::vector<fleet::Fix>& fixes, std::optional<Tail>& tail) {
    // This works a day at a time, so that two fixes far apart do not rewrite every segment between them.
    for (auto first = fixes.begin(); first != fixes.end();) {
        const Time day_end = end_of_day(first->time);
        const auto last =
            std::find_if(first, fixes.end(), [&](const fleet::Fix& fix) { return fix.time > day_end; });
        tail = tail ? *tail : read_tail(track);
        const bool appending = first->time > tail->end;
        Stretch stretch = appending && !takes_more(*tail, first->time)
                              ? Stretch{tail->last_trusted}
                              : open_stretch(track, {first->time, std::prev(last)->time}, appending);
        stretch.fixes = fleet::merge_fixes(stretch.fixes, {first, last});
        const Tail written = rewrite(track, stretch);
        tail = written.end >= tail->end ? std::optional(written) : tail;
        first = last;
    }
}

std::vector<fleet::Fix> Segments::extract(Track track, Period period,
                                          const std::function<bool(const fleet::Fix&)>& leaves,
                                          std::optional<Tail>& tail) {
    Stretch stretch = open_stretch(track, period, false);
    const auto first = std::stable_partition(
        stretch.fixes.begin(), stretch.fixes.end(),
        [&](const fleet::Fix& fix) { return !(period.contains(fix.time) && leaves(fix)); });
    std::vector<fleet::Fix> taken(first, stretch.fixes.end());
    if (!taken.empty()) {
        stretch.fixes.erase(first, stretch.fixes.end());
        rewrite(track, stretch);
        tail.reset();
    }
    return taken;
}

Tail Segments::rewrite(Track track, const Stretch& stretch) {
    for (const auto& [id, end] : stretch.rows) {
        remove(track, id, end);
    }
    Tail tail{.last_trusted = stretch.lead_in};
    for (std::span<const fleet::Fix> rest = stretch.fixes; !rest.empty();) {
        const Time day_end = end_of_day(rest.front().time);
        std::size_t count = 1;
        while (count < std::min(rest.size(), most_fixes) && rest[count].time <= day_end) {
            ++count;
        }
        insert(track, rest.first(count), tail.last_trusted);
        tail.end = rest[count - 1].time;
        tail.is_full = count >= enough_fixes;
        rest = rest.subspan(count);
    }
    return tail;
}

}  // namespace didban::store
