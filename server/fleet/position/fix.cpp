#include "fleet/position/fix.hpp"

#include <algorithm>

namespace didban::fleet {

std::string_view grade_of(Quality quality) {
    switch (quality) {
        case Quality::good:
        case Quality::recovered:
        case Quality::bridged:
        case Quality::other_device: return "good";
        case Quality::week_rollover:
        case Quality::clock_offset: return "corrected";
        case Quality::manual: return "manual";
        case Quality::no_fix: return "no_fix";
        default: return "suspect";
    }
}

std::string_view reason_of(Quality quality) {
    switch (quality) {
        case Quality::week_rollover: return "week_rollover";
        case Quality::clock_offset: return "clock_offset";
        case Quality::future: return "future";
        case Quality::clock_ahead: return "clock_3h30_ahead";
        case Quality::clock_unset: return "clock_unset";
        case Quality::time_unknown: return "time_unknown";
        case Quality::jump: return "jump";
        case Quality::outvoted: return "outvoted";
        case Quality::interference: return "interference";
        case Quality::too_fast: return "too_fast";
        case Quality::inaccurate: return "inaccurate";
        case Quality::simulated: return "simulated";
        case Quality::estimated: return "estimated";
        case Quality::frozen: return "frozen";
        case Quality::other_device: return "other_device";
        default: return {};
    }
}

void insert_fix(std::vector<Fix>& fixes, const Fix& fix) {
    if (fixes.empty() || comes_before(fixes.back(), fix)) {
        fixes.push_back(fix);
        return;
    }
    const auto place = std::lower_bound(fixes.begin(), fixes.end(), fix, comes_before);
    if (comes_before(fix, *place)) {
        fixes.insert(place, fix);
    } else {
        *place = fix;
    }
}

std::vector<Fix> merge_fixes(const std::vector<Fix>& older, const std::vector<Fix>& newer) {
    std::vector<Fix> merged;
    merged.reserve(older.size() + newer.size());
    std::set_union(newer.begin(), newer.end(), older.begin(), older.end(), std::back_inserter(merged),
                   comes_before);
    return merged;
}

}  // namespace didban::fleet
