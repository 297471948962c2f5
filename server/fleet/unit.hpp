#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "fleet/fleet_repository.hpp"
#include "geo/mobility.hpp"

namespace didban::fleet {

/// What holds for a unit until an event ends it. The names are stored.
namespace condition {
inline constexpr std::string_view silent = "silent";
inline constexpr std::string_view speeding = "speeding";
inline constexpr std::string_view spoofed = "spoofed";
inline constexpr std::string_view clock_ahead = "clock_ahead";
}  // namespace condition

struct Unit : UnitRecord {
    Mobility mobility = Mobility::unknown;

    bool is(std::string_view condition) const {
        return std::ranges::find(conditions, condition) != conditions.end();
    }

    /// False if nothing changed.
    bool set(std::string_view condition, bool holds, FleetRepository& repository) {
        if (is(condition) == holds) {
            return false;
        }
        repository.set_condition(id, condition, holds);
        if (holds) {
            conditions.emplace_back(condition);
        } else {
            std::erase(conditions, condition);
        }
        return true;
    }
};

/// How a report reached Didban.
struct Arrival {
    enum Route {
        live,
        /// It waited in the broker, for longer than a fix without a time can be trusted.
        delayed,
        /// The broker kept it from some earlier moment.
        retained,
        file
    };

    Time received;
    Route route = live;
    /// A delayed message reached the broker at some moment after this.
    Time waiting_since = earliest_time;

    /// Whether the tracker itself is speaking, so that it counts as heard and may cause events.
    bool is_news() const { return route == live || route == delayed; }
};

}  // namespace didban::fleet
