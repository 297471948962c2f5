#pragma once

#include <optional>
#include <string>

#include "util/value.hpp"

namespace didban::access {

/// A phone or tablet that may act as one unit. It starts as an invitation, which one device can use.
struct CrewDevice {
    std::int64_t id = 0;
    /// The unit's code.
    std::string unit;
    std::string label;
    Time created;
    std::string created_by;
    /// The invitation cannot be used after this. A device that has joined does not expire.
    Time expires;
    std::optional<Time> joined;
    std::optional<Time> revoked;

    /// Returns invited, expired, joined or revoked.
    std::string state(Time now) const;
    Properties properties(Time now) const;
};

}  // namespace didban::access
