#pragma once

#include "decode/report.hpp"
#include "fleet/position/fix.hpp"
#include "fleet/rules.hpp"

namespace didban::fleet {

/// Returns what a fix and its source say against the fix, or Quality::good. Later fixes cannot change this
/// verdict.
Quality judge_alone(const Fix& fix, decode::Doubt doubt, const Rules& rules);

/// True if the verdict rests on the unit's other fixes or on its kind, so that it may be revised.
bool is_revisable(Quality quality);

/// Returns the quality that the fix has when it is believed: good, or the way in which its time was
/// corrected.
Quality believed_quality(const Fix& fix);

}  // namespace didban::fleet
