#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "codes/code.hpp"
#include "geo/feature.hpp"
#include "geo/position.hpp"

namespace didban::fleet {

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
    /// Didban learnt of it well after it happened, from a backlog or a revised track.
    bool late = false;
    /// Later fixes have shown that it did not happen.
    bool withdrawn = false;
};

/// The one declaration of an event's fields, for the events layer and for MQTT.
const std::vector<Field>& event_fields();
std::vector<Value> event_values(const Event& event);

/// Returns an event as it is published: its fields, and then lat and lon.
Properties event_properties(const Event& event);

}  // namespace didban::fleet
