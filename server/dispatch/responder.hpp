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
    /// True for a fire vehicle with no registered role. Its role is then taken from the class in its code.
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

    /// The caller keeps the capability alive for as long as the responder.
    const Capability* capability = nullptr;
    /// True if the unit can be offered for a new incident.
    bool is_free = false;
    /// If the unit was already sent to this incident, this is its stage, or 0 for the scene.
    std::optional<int> sent_to;
    PositionSource position_source = nowhere;
    Position position;
    /// The heading is known only while the unit moves.
    std::optional<double> heading;
    Duration age{};
    double turnout_s = 0;

    routing::Traveller traveller() const {
        return {position, turnout_s, capability->mobility, heading, position_source != nowhere};
    }
};

/// Describes a unit from its status and its last position. The caller adds its station and its incident.
Responder responder_of(const Capability& capability, const fleet::LastPosition& last_position,
                       std::string_view status, const fleet::Rules& rules, Time now);

}  // namespace didban::dispatch
