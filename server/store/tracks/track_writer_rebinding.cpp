// The part of TrackWriter that moves a device's past fixes when its binding changes.
#include <algorithm>

#include "store/tracks/track_writer.hpp"

namespace didban::store {

void TrackWriter::move_fixes(fleet::UnitId device, fleet::UnitId holder, fleet::UnitId taker, Period period) {
    seal_all();
    const fleet::UnitId old_source = holder == device ? 0 : device;
    for (auto from = segments_.next_time(track(holder), period.from); from && *from <= period.to;) {
        const Time next_day = std::chrono::floor<std::chrono::days>(*from) + std::chrono::days(1);
        std::vector<fleet::Fix> moved = segments_.extract(
            track(holder), {*from, std::min(next_day - Duration(1), period.to)},
            [&](const fleet::Fix& fix) { return fix.source == old_source; }, units_[holder].tail);
        for (fleet::Fix& fix : moved) {
            fix.source = taker == device ? 0 : device;
            units_[taker].last_position.see(fix);
        }
        segments_.apply({{.track = track(taker),
                          .tail = &units_[taker].tail,
                          .added = moved,
                          .is_from_another_unit = true}});
        from = segments_.next_time(track(holder), next_day);
    }
    fleet::LastPosition& left = units_[holder].last_position;
    fleet::LastPosition& taken = units_[taker].last_position;
    const bool device_was_last = holder == device || (left.marker && left.marker->source == device);
    if (device_was_last && left.heard && period.contains(*left.heard)) {
        taken.doubt = left.heard > taken.heard ? left.doubt : taken.doubt;
        taken.heard = std::max(taken.heard, std::exchange(left.heard, std::nullopt));
        left.doubt = fleet::Quality::good;
        taken.telemetry.update(std::exchange(left.telemetry, {}));
    }
    rewind_marker(holder);
    rewind_marker(taker);
}

}  // namespace didban::store
