#pragma once

#include "decode/report.hpp"
#include "fleet/rules.hpp"
#include "fleet/unit.hpp"

namespace didban::fleet {

/// What a fix says against itself, or Quality::good.
Quality judge_alone(const Fix& fix, decode::Doubt doubt, const Unit& unit, const Rules& rules);

/// Whether the unit can have been at both. `leeway` is how uncertain their times are.
bool is_reachable(const Fix& from, const Fix& to, const Unit& unit, const Rules& rules, Duration leeway = {});

/// Decides whether a unit whose marker cannot reach `fix` is there after all, because the fixes since the
/// marker agree with each other. If so, records them as believed and returns true.
bool recover(const Unit& unit, const Fix& fix, const Arrival& arrival, const Rules& rules,
             FleetRepository& repository);

/// Records a stored fix anew with another quality.
void regrade(UnitId unit, Fix fix, Quality quality, const Arrival& arrival, FleetRepository& repository);

}  // namespace didban::fleet
