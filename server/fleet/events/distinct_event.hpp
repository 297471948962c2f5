#pragma once

#include "fleet/fleet_repository.hpp"

namespace didban::fleet {

/// Events with the same time, code, kind and subject are stored once. This one is no repeat, so it is moved
/// to the next free millisecond.
inline void add_distinct_event(Event event, FleetRepository& repository) {
    for (const Event& other :
         repository.events(event.code, {event.time, event.time + std::chrono::seconds(1)})) {
        if (other.time == event.time) {
            event.time += Duration(1);
        }
    }
    repository.add_event(event);
}

}  // namespace didban::fleet
