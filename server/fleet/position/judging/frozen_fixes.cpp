#include "fleet/position/judging/frozen_fixes.hpp"

#include "fleet/position/judging/fix_sequence.hpp"
#include "geo/geodesy.hpp"

namespace didban::fleet {
namespace {

using namespace std::chrono_literals;

/// Some receivers repeat their last position with a little noise.
constexpr double repeat_jitter_m = 15;

/// Up to this far, a repeated position is still near enough to the truth.
constexpr double harmless_repeat_m = 100;

/// A vehicle that entered slowly may still have averaged this much.
constexpr double usual_tunnel_kmh = 80;

}  // namespace

bool was_driving(const Fix* before, const Fix& fix) {
    return before != nullptr && fix.time - before->time <= 1min && measured_kmh(*before, fix) >= driving_kmh;
}

bool drove_through(const Fix* before, const Fix& tunnel_entry, const Fix& exit) {
    double entry_kmh = tunnel_entry.speed_kmh.value().value_or(0);
    if (was_driving(before, tunnel_entry)) {
        const double turn =
            bearing(tunnel_entry.position, exit.position) - bearing(before->position, tunnel_entry.position);
        if (std::abs(std::remainder(turn, 360)) > 60) {
            return false;
        }
        entry_kmh = std::max(entry_kmh, measured_kmh(*before, tunnel_entry));
    }
    const double average_kmh = measured_kmh(tunnel_entry, exit);
    return exit.time - tunnel_entry.time <= longest_tunnel && entry_kmh >= driving_kmh &&
           average_kmh >= entry_kmh * 0.4 && average_kmh <= std::max(entry_kmh * 2, usual_tunnel_kmh);
}

bool repeats_while_driving(const Fix* before, const Fix& first, const Fix& fix) {
    // A receiver that has lost the satellite signal keeps about the speed that it last had.
    const double claimed_kmh = fix.speed_kmh.value().value_or(0);
    return fix.position == first.position && claimed_kmh >= driving_kmh &&
           claimed_kmh <= 2 * first.speed_kmh.value().value_or(claimed_kmh) && was_driving(before, first);
}

bool mark_frozen_fixes(std::span<Fix* const> fixes, Mobility mobility, const Rules& rules) {
    bool ends_with_repeat = false;
    for (std::size_t first = 0, end = 0; first < fixes.size(); first = end) {
        const Fix& tunnel_entry = *fixes[first];
        end = first + 1;
        while (end < fixes.size() &&
               rough_distance_m(fixes[end]->position, tunnel_entry.position) <= repeat_jitter_m &&
               fixes[end]->quality != Quality::manual) {
            ++end;
        }
        if (end - first < 2) {
            continue;
        }

        const Fix* before = first > 0 ? fixes[first - 1] : nullptr;
        const Fix& last_repeat = *fixes[end - 1];
        const auto after = fixes.subspan(end, std::min(fixes.size() - end, most_weak_fixes + 1));
        const bool comes_back = std::ranges::any_of(after, [&](const Fix* fix) {
            return rough_distance_m(fix->position, tunnel_entry.position) <= same_place_m;
        });
        // A receiver that repeats itself with a speed of zero looks parked, until the vehicle turns up too
        // far on.
        const bool is_explained =
            end < fixes.size() && !comes_back &&
            grade_hop(fixes[end - 2], last_repeat, *fixes[end], mobility, rules) >= Hop::unlikely &&
            grade_hop(before, tunnel_entry, *fixes[end], mobility, rules) <= Hop::unseen &&
            (last_repeat.speed_kmh.value() >= driving_kmh ||
             drove_through(before, tunnel_entry, *fixes[end]));
        for (std::size_t index = first + 1; index < end; ++index) {
            Fix& fix = *fixes[index];
            const bool is_repeat = repeats_while_driving(before, tunnel_entry, fix);
            const double claimed_m =
                fix.speed_kmh.value().value_or(0) / 3.6 * to_seconds(fix.time - tunnel_entry.time);
            if (is_explained || (is_repeat && claimed_m > harmless_repeat_m)) {
                fix.quality = Quality::frozen;
            }
            ends_with_repeat = is_repeat && end == fixes.size();
        }
    }
    return ends_with_repeat;
}

}  // namespace didban::fleet
