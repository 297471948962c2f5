#include "store/tracks/segments.hpp"

#include <algorithm>

namespace didban::store {

void Segments::apply(std::vector<TrackChange> changes) {
    apply_changes(database().track_tables(), track_gap(), std::move(changes));
}

std::vector<fleet::Fix> Segments::fixes(Track track, Period period) {
    std::vector<fleet::Fix> found;
    for_each(track, period, [&](const Segment& segment) {
        std::ranges::copy_if(segment.fixes, std::back_inserter(found),
                             [&](const fleet::Fix& fix) { return period.contains(fix.time); });
    });
    return found;
}

std::vector<fleet::Fix> Segments::fixes_for_judging(Track track, Period period,
                                                    const std::optional<fleet::Fix>& /*marker*/) {
    return fixes(track, period);
}

std::optional<Time> Segments::next_time_for_judging(Track track, Time from) {
    return next_time(track, from);
}

std::optional<fleet::Fix> Segments::find_marker(Track track, const std::optional<fleet::Fix>& /*marker*/) {
    std::optional<fleet::Fix> found;
    walk_back(track, latest_time + Duration(1), [&](const Segment& segment) {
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

}  // namespace didban::store
