#pragma once

#include "dispatch/recommendation/advice.hpp"

namespace didban::dispatch {

/// The rest of the way of a unit that has been sent and has not arrived.
struct ArrivalEstimate {
    /// Its times are counted from now.
    routing::Journey journey;
    /// True if the unit has no trusted position now, so that the estimate only assumes that it drives on.
    bool is_uncertain = false;
};

/// The estimates of an incident's units, by the id of their assignment.
using ArrivalEstimates = std::map<std::int64_t, ArrivalEstimate>;

/// Returns true if the unit has been sent, and has neither arrived nor stopped trying to.
bool is_on_the_way(const Assignment& assignment);

/// `was_at_base` says whether the unit was at its base when it was sent. Returns nothing if nobody knows
/// where the unit is, or if it has been silent for longer than its run could take.
std::optional<ArrivalEstimate> estimate_arrival(const AdviceContext& context, const Assignment& assignment,
                                                const Capability& capability,
                                                const fleet::LastPosition& last_position, bool was_at_base);

}  // namespace didban::dispatch
