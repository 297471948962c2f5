#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "codes/code.hpp"
#include "core/position.hpp"

namespace didban {

/// Its time, code, kind and subject identify an event, which is stored once.
struct Event {
    Time time;
    std::string kind;
    /// The unit or vessel; empty for an event of the whole fleet.
    std::string code;
    /// The zone, station, hospital or radio code concerned.
    std::string subject;
    bool alert = false;
    Bilingual message;
    std::optional<Position> position;
    /// 0 until it is stored.
    std::int64_t id = 0;
    std::optional<Time> acknowledged;
};

}  // namespace didban
