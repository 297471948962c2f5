#pragma once

#include <span>
#include <vector>

#include "fleet/position/interference/disturbance.hpp"
#include "fleet/position/judging/hop.hpp"

namespace didban::fleet {

/// Fixes of one device that ordinary hops join. It is one claim about where the unit was, and the number of
/// its fixes is the evidence for it.
struct FixSequence {
    /// In order of time, and never empty.
    std::vector<Fix*> fixes;
    /// The hop to its first fix from the believed fix before it.
    Hop entry = Hop::ordinary;

    const Fix& first() const { return *fixes.front(); }
    const Fix& last() const { return *fixes.back(); }
    const Fix* before_last() const { return fixes.size() > 1 ? fixes[fixes.size() - 2] : nullptr; }
    std::size_t size() const { return fixes.size(); }
    Duration duration() const { return last().time - first().time; }
    bool is_manual() const { return first().quality == Quality::manual; }
    void append(const FixSequence& later) {
        fixes.insert(fixes.end(), later.fixes.begin(), later.fixes.end());
    }
};

/// A sequence of at most this many fixes is weak evidence: it may be a cold start, or a position that the
/// receiver had cached.
inline constexpr std::size_t most_weak_fixes = 3;

/// A unit that is within this many metres of an earlier fix is back at the same place.
inline constexpr double same_place_m = 75;

/// Cuts one device's fixes into sequences. The first `settled` fixes were believed before, and stay together.
/// A placement by hand always starts a sequence, and leaving a spoofed area ends one.
std::vector<FixSequence> split_into_sequences(std::span<Fix* const> fixes, std::size_t settled,
                                              std::span<const Disturbance> disturbances, Mobility mobility,
                                              const Rules& rules);

}  // namespace didban::fleet
