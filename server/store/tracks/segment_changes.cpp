#include "store/tracks/segment_changes.hpp"

#include <algorithm>

#include "store/tracks/segment_table.hpp"

namespace didban::store {
namespace {

constexpr std::size_t most_fixes = 256;
/// A row costs about 250 bytes, so a shorter segment is worth rewriting to hold the fixes that follow it.
constexpr std::size_t enough_fixes = 48;
/// The segments of this many units are held in memory at once.
constexpr std::size_t units_a_batch = 4096;

Tail tail_of(const Segment& segment) {
    const auto found = std::find_if(segment.fixes.rbegin(), segment.fixes.rend(),
                                    [](const fleet::Fix& fix) { return fleet::is_trusted(fix.quality); });
    return {segment.fixes.back().time, found == segment.fixes.rend() ? segment.lead_in : *found,
            segment.fixes.size() >= enough_fixes};
}

bool takes_more(const Tail& tail, Time next) {
    return !tail.is_full && next <= end_of_day(*tail.end);
}

/// Takes the fixes up to `end` off the front of `fixes`.
std::span<const fleet::Fix> take_until(std::span<const fleet::Fix>& fixes, Time end) {
    const auto later = std::ranges::upper_bound(fixes, end, {}, &fleet::Fix::time);
    const std::span<const fleet::Fix> taken(fixes.begin(), later);
    fixes = fixes.subspan(taken.size());
    return taken;
}

/// The part of a change that lies in one UTC day, and the consecutive segments that it rewrites. Working a
/// day at a time keeps two fixes far apart from rewriting every segment between them.
class Stretch {
public:
    /// Takes the first day off the change, which must not be empty.
    explicit Stretch(TrackChange& change) : track_(change.track), tail_(change.tail) {
        Time first = latest_time;
        for (const std::span<const fleet::Fix> fixes : {change.added, change.removed}) {
            if (!fixes.empty()) {
                first = std::min(first, fixes.front().time);
            }
        }
        added_ = take_until(change.added, end_of_day(first));
        removed_ = take_until(change.removed, end_of_day(first));
        period_ = {first, first};
        for (const std::span<const fleet::Fix> fixes : {added_, removed_}) {
            if (!fixes.empty()) {
                period_.to = std::max(period_.to, fixes.back().time);
            }
        }
    }

    /// Says where the track's last segment ends, if that segment must be read.
    std::optional<TrackPeriod> last_segment_request() {
        if (!removed_.empty()) {
            return std::nullopt;
        }
        if (!*tail_) {
            // This stays if the unit turns out to have no segment.
            tail_->emplace();
            return TrackPeriod{track_, {}};
        }
        if (is_appending() && takes_more(**tail_, period_.from)) {
            return TrackPeriod{track_, {*(*tail_)->end, *(*tail_)->end}};
        }
        return std::nullopt;
    }

    void take_last_segment(const Segment& last) {
        *tail_ = tail_of(last);
        if (is_appending()) {
            take_segment_before(last);
        }
    }

    /// Returns true if it only adds fixes after the end of the history. The tail must be known by now.
    bool is_appending() const { return removed_.empty() && period_.from > (*tail_)->end; }

    TrackPeriod segment_before_request() const {
        return {track_, {earliest_time, period_.from - Duration(1)}};
    }

    void take_segment_before(const Segment& before) {
        const Tail end = tail_of(before);
        if (takes_more(end, period_.from)) {
            lead_in_ = before.lead_in;
            open(before);
        } else {
            lead_in_ = end.last_trusted;
        }
    }

    /// The segments just after the period are opened too, because their lead-in may change.
    TrackPeriod segments_request(Duration track_gap) const {
        const Duration reach = removed_.empty() ? track_gap : std::max(track_gap, fleet::longest_tunnel);
        return {track_, {period_.from, period_.to + reach}};
    }

    void open(const Segment& segment) {
        keys_.push_back({track_, segment.id, segment.fixes.back().time});
        fixes_.insert(fixes_.end(), segment.fixes.begin(), segment.fixes.end());
    }

    const std::vector<SegmentKey>& opened() const { return keys_; }

    void write(SegmentRows& rows, Duration track_gap) {
        Tail written{.last_trusted = is_appending() && keys_.empty() ? (*tail_)->last_trusted : lead_in_};
        if (!removed_.empty()) {
            fixes_ = without_fixes(fixes_, removed_);
        }
        std::vector<fleet::Fix> merged;
        std::span<const fleet::Fix> rest = added_;
        if (!fixes_.empty()) {
            merged = fleet::merge_fixes(fixes_, {added_.begin(), added_.end()});
            rest = merged;
        }
        while (!rest.empty()) {
            const std::size_t count = segment_length(rest);
            write_segment(rows, track_gap, track_, rest.first(count), written.last_trusted);
            written.end = rest[count - 1].time;
            written.is_full = count >= enough_fixes;
            rest = rest.subspan(count);
        }
        if (!removed_.empty()) {
            tail_->reset();
        } else if (written.end >= (*tail_)->end) {
            *tail_ = written;
        }
    }

private:
    Track track_;
    std::optional<Tail>* tail_;
    std::span<const fleet::Fix> added_;
    std::span<const fleet::Fix> removed_;
    Period period_;
    std::optional<fleet::Fix> lead_in_;
    std::vector<fleet::Fix> fixes_;
    std::vector<SegmentKey> keys_;
};

void open_last_segments(SegmentRows& rows, std::vector<Stretch>& stretches) {
    std::vector<Stretch*> askers;
    std::vector<TrackPeriod> requests;
    for (Stretch& stretch : stretches) {
        if (const std::optional<TrackPeriod> request = stretch.last_segment_request()) {
            askers.push_back(&stretch);
            requests.push_back(*request);
        }
    }
    rows.read_last_segments(requests, [&](std::size_t index, std::int64_t id, std::string_view packed) {
        askers.at(index)->take_last_segment(unpack_segment(id, packed));
    });
}

void open_inner_segments(SegmentRows& rows, Duration track_gap, std::vector<Stretch>& stretches) {
    std::vector<Stretch*> askers;
    std::vector<TrackPeriod> before;
    std::vector<TrackPeriod> within;
    for (Stretch& stretch : stretches) {
        if (!stretch.is_appending()) {
            askers.push_back(&stretch);
            before.push_back(stretch.segment_before_request());
            within.push_back(stretch.segments_request(track_gap));
        }
    }
    rows.read_last_segments(before, [&](std::size_t index, std::int64_t id, std::string_view packed) {
        askers.at(index)->take_segment_before(unpack_segment(id, packed));
    });
    rows.read_segments(within, [&](std::size_t index, std::int64_t id, std::string_view packed) {
        askers.at(index)->open(unpack_segment(id, packed));
    });
}

/// Applies the first day of each change, and takes that day off it.
void apply_first_days(SegmentRows& rows, Duration track_gap, std::span<TrackChange> changes) {
    std::vector<Stretch> stretches;
    stretches.reserve(changes.size());
    for (TrackChange& change : changes) {
        stretches.emplace_back(change);
    }
    open_last_segments(rows, stretches);
    open_inner_segments(rows, track_gap, stretches);
    std::vector<SegmentKey> opened;
    for (const Stretch& stretch : stretches) {
        opened.insert(opened.end(), stretch.opened().begin(), stretch.opened().end());
    }
    rows.delete_segments(opened);
    for (Stretch& stretch : stretches) {
        stretch.write(rows, track_gap);
    }
}

}  // namespace

void apply_changes(SegmentRows& rows, Duration track_gap, std::vector<TrackChange> changes) {
    const auto is_done = [](const TrackChange& change) {
        return change.added.empty() && change.removed.empty();
    };
    for (std::erase_if(changes, is_done); !changes.empty(); std::erase_if(changes, is_done)) {
        apply_first_days(rows, track_gap, std::span(changes).first(std::min(changes.size(), units_a_batch)));
    }
}

std::size_t segment_length(std::span<const fleet::Fix> fixes) {
    fixes = fixes.first(std::min(fixes.size(), most_fixes));
    return take_until(fixes, end_of_day(fixes.front().time)).size();
}

std::vector<fleet::Fix> without_fixes(std::span<const fleet::Fix> fixes,
                                      std::span<const fleet::Fix> removed) {
    std::vector<fleet::Fix> kept;
    std::ranges::set_difference(fixes, removed, std::back_inserter(kept), fleet::comes_before);
    return kept;
}

}  // namespace didban::store
