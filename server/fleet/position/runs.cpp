#include "fleet/position/runs.hpp"

namespace didban::fleet {
namespace {

bool leaves_spoofed_area(std::span<const Disturbance> disturbances, const Fix& from, const Fix& to) {
    return std::ranges::any_of(disturbances, [&](const Disturbance& area) {
        return area.kind == DisturbanceKind::spoofed_area && area.is_near(from.position) &&
               !area.is_near(to.position);
    });
}

/// True if `fix` suggests that the short run before it was only a spike away from `origin`. The way back from
/// a spike can look ordinary, so the hop alone does not show it.
bool ends_spike(const Fix& origin, const Run& run, const Fix& fix) {
    if (run.size() > most_weak_fixes || run.entry == Hop::ordinary) {
        return false;
    }
    const double direct_m = rough_distance_m(origin.position, fix.position);
    const double detour_m = rough_distance_m(origin.position, run.last().position) +
                            rough_distance_m(run.last().position, fix.position) - direct_m;
    return direct_m <= same_place_m ||
           (run.entry >= Hop::implausible && detour_m > 2 * scatter_m && run.size() == 1);
}

}  // namespace

std::vector<Run> split_into_runs(std::span<Fix* const> fixes, std::size_t settled,
                                 std::span<const Disturbance> disturbances, Mobility mobility,
                                 const Rules& rules) {
    std::vector<Run> runs;
    for (std::size_t index = 0; index < fixes.size(); ++index) {
        Fix* fix = fixes[index];
        if (runs.empty() || fix->quality == Quality::manual) {
            runs.push_back({{fix}});
            continue;
        }
        Run& run = runs.back();
        // Without a speed, only the hop before shows whether the unit is moving.
        const bool needs_earlier = run.size() == 1 && run.entry == Hop::unlikely && !fix->speed_kmh.known();
        const Hop hop = grade_hop(needs_earlier ? fixes[index - 2] : run.before_last(), run.last(), *fix,
                                  mobility, rules);
        const bool is_apart = hop != Hop::ordinary || leaves_spoofed_area(disturbances, run.last(), *fix) ||
                              (runs.size() > 1 && ends_spike(runs[runs.size() - 2].last(), run, *fix));
        if (is_apart && index >= settled) {
            runs.push_back({{fix}, hop});
        } else {
            run.fixes.push_back(fix);
        }
    }
    return runs;
}

}  // namespace didban::fleet
