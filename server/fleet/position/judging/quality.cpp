#include "fleet/position/judging/quality.hpp"

namespace didban::fleet {

Quality judge_alone(const Fix& fix, decode::Doubt doubt, const Rules& rules) {
    if (doubt == decode::Doubt::simulated) {
        return Quality::simulated;
    }
    if (doubt == decode::Doubt::estimated) {
        return Quality::estimated;
    }
    if (doubt == decode::Doubt::coarse || fix.accuracy_m.value() > rules.worst_accuracy_m) {
        return Quality::inaccurate;
    }
    return Quality::good;
}

bool is_revisable(Quality quality) {
    using enum Quality;
    return quality < manual || quality == jump || quality == outvoted || quality == interference ||
           quality == too_fast || quality == frozen;
}

Quality believed_quality(const Fix& fix) {
    // A fix from format 3 has its corrected quality, but not the size of the correction.
    if (fix.quality == Quality::week_rollover || fix.quality == Quality::clock_offset) {
        return fix.quality;
    }
    if (fix.clock_ahead_s == 0) {
        return Quality::good;
    }
    return fix.sent_time() < fix.time - std::chrono::weeks(1000) ? Quality::week_rollover
                                                                 : Quality::clock_offset;
}

}  // namespace didban::fleet
