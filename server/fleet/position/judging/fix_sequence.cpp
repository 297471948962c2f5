#include "fleet/position/judging/fix_sequence.hpp"

namespace didban::fleet {
namespace {

bool leaves_spoofed_area(std::span<const Disturbance> disturbances, const Fix& from, const Fix& to) {
    return std::ranges::any_of(disturbances, [&](const Disturbance& area) {
        return area.kind == DisturbanceKind::spoofed_area && area.is_near(from.position) &&
               !area.is_near(to.position);
    });
}

/// True if `fix` suggests that the short sequence before it was only a spike away from `origin`. The way back
/// from a spike can look ordinary, so the hop alone does not show it.
bool ends_spike(const Fix& origin, const FixSequence& sequence, const Fix& fix) {
    if (sequence.size() > most_weak_fixes || sequence.entry == Hop::ordinary) {
        return false;
    }
    const double direct_m = rough_distance_m(origin.position, fix.position);
    const double detour_m = rough_distance_m(origin.position, sequence.last().position) +
                            rough_distance_m(sequence.last().position, fix.position) - direct_m;
    return direct_m <= same_place_m ||
           (sequence.entry >= Hop::implausible && detour_m > 2 * scatter_m && sequence.size() == 1);
}

}  // namespace

std::vector<FixSequence> split_into_sequences(std::span<Fix* const> fixes, std::size_t settled,
                                              std::span<const Disturbance> disturbances, Mobility mobility,
                                              const Rules& rules) {
    std::vector<FixSequence> sequences;
    for (std::size_t index = 0; index < fixes.size(); ++index) {
        Fix* fix = fixes[index];
        if (sequences.empty() || fix->quality == Quality::manual) {
            sequences.push_back({{fix}});
            continue;
        }
        FixSequence& sequence = sequences.back();
        // Without a speed, only the hop before shows whether the unit is moving.
        const bool needs_earlier =
            sequence.size() == 1 && sequence.entry == Hop::unlikely && !fix->speed_kmh.known();
        const Hop hop = grade_hop(needs_earlier ? fixes[index - 2] : sequence.before_last(), sequence.last(),
                                  *fix, mobility, rules);
        const bool is_apart =
            hop != Hop::ordinary || leaves_spoofed_area(disturbances, sequence.last(), *fix) ||
            (sequences.size() > 1 && ends_spike(sequences[sequences.size() - 2].last(), sequence, *fix));
        if (is_apart && index >= settled) {
            sequences.push_back({{fix}, hop});
        } else {
            sequence.fixes.push_back(fix);
        }
    }
    return sequences;
}

}  // namespace didban::fleet
