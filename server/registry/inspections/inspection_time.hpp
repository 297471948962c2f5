#pragma once

#include <optional>
#include <string>

#include "util/time.hpp"

namespace didban::registry {

/// What a phone says about when an inspection was made.
struct SenderTimes {
    /// The phone's clock at the inspection. A phone that does not trust its clock gives only `after`.
    std::optional<Time> time;
    /// The phone's clock at this attempt to send. Its difference from the server's clock is the phone's
    /// error.
    std::optional<Time> sent;
    /// The server's clock at the phone's last contact before the inspection.
    std::optional<Time> after;
};

struct InspectionTime {
    Time time;
    /// A value for Inspection::time_source.
    std::string source;
};

/// Returns the time of the inspection by the server's clock. It is never later than `now`. Throws InputError
/// for a time from a clock that was never set, if nothing is given to correct it with.
InspectionTime decide_inspection_time(const SenderTimes& given, Time now);

}  // namespace didban::registry
