#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dispatch/protocol.hpp"
#include "fleet/rules.hpp"
#include "fleet/unit.hpp"
#include "registry/asset.hpp"
#include "routing/traveller.hpp"

namespace didban::dispatch {

/// What a unit can be sent as.
struct Capability {
    std::string code;
    std::string name;
    std::string station;
    std::vector<std::string> roles;
    /// It is a fire vehicle with no registered role, so its class stands in.
    bool roles_are_guessed = false;
    std::optional<double> reach_m;
    std::optional<double> water_l;
    Mobility mobility = Mobility::unknown;

    bool has(std::string_view role) const { return std::ranges::find(roles, role) != roles.end(); }
    bool fits(const Need& need) const;
    bool operator==(const Capability&) const = default;
};

/// `asset` is empty for a unit that is not registered.
Capability capability_of(const fleet::UnitRecord& unit, const registry::Asset& asset,
                         const Standards& standards);

/// A unit as a recommendation sees it.
struct Responder {
    enum PositionSource { trusted, from_station, untrusted, nowhere };

    /// Outlives this.
    const Capability* capability = nullptr;
    /// At base or available, and on no incident.
    bool is_free = false;
    /// If it was sent to this very incident: to which of its stages, or 0 for the scene.
    std::optional<int> sent_to;
    PositionSource position_source = nowhere;
    Position position;
    /// Only while it moves.
    std::optional<double> heading;
    Duration age{};
    double turnout_s = 0;

    routing::Traveller traveller() const {
        return {position, turnout_s, capability->mobility, heading, position_source != nowhere};
    }
};

/// A unit at base with no trusted position is left `from_station`, for the caller to place there.
Responder responder_of(const Capability& capability, const fleet::LastPosition& last_position,
                       std::string_view status, const fleet::Rules& rules, Time now);

}  // namespace didban::dispatch
