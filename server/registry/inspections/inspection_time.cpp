#include "registry/inspections/inspection_time.hpp"

#include <algorithm>

#include "util/error.hpp"

namespace didban::registry {
namespace {

/// A difference of up to this much may come from a slow network, and says nothing about a clock.
constexpr Duration clock_tolerance = std::chrono::minutes(1);

/// A clock that was never set starts in 1970, 1980 or 2000.
constexpr Time earliest_inspection = std::chrono::sys_days(std::chrono::year(2001) / 1 / 1);

}  // namespace

InspectionTime decide_inspection_time(const SenderTimes& given, Time now) {
    const Time earliest = std::clamp(given.after.value_or(earliest_inspection), earliest_inspection, now);
    if (!given.time) {
        return given.after ? InspectionTime{earliest, "estimated"} : InspectionTime{now, "given"};
    }
    const auto is_possible = [&](Time time) {
        return earliest - clock_tolerance <= time && time <= now + clock_tolerance;
    };
    // Even a small error is taken out, because it could put two phones' inspections in the wrong order.
    const Duration error = given.sent ? *given.sent - now : Duration(0);
    if (is_possible(*given.time - error)) {
        return {std::min(*given.time - error, now),
                std::chrono::abs(error) > clock_tolerance ? "corrected" : "given"};
    }
    // The clock was changed after the inspection, so its present error does not apply.
    if (is_possible(*given.time)) {
        return {std::min(*given.time, now), "given"};
    }
    // The earliest possible time is the safe guess, because it can replace nothing that is newer.
    if (given.after) {
        return {earliest, "estimated"};
    }
    if (*given.time < earliest_inspection) {
        refuse("the time {} is from a clock that was not set", to_rfc3339(*given.time));
    }
    return {now, "estimated"};
}

}  // namespace didban::registry
