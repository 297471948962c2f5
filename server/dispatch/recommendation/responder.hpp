#pragma once

#include <functional>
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
    routing::VehicleSize size = routing::light_vehicle;
    Mobility mobility = Mobility::unknown;
    bool is_registered = false;

    bool has(std::string_view role) const { return std::ranges::find(roles, role) != roles.end(); }
    bool fits(const Need& need) const;
    bool operator==(const Capability&) const = default;
};

/// `asset` is empty for a unit that is not registered.
Capability capability_of(const fleet::UnitRecord& unit, const registry::Asset& asset,
                         const Standards& standards);

/// The present state of a unit that is not retired. The caller keeps the data alive.
struct UnitState {
    fleet::UnitId id = 0;
    const Capability* capability = nullptr;
    const fleet::LastPosition* last_position = nullptr;
    std::string_view status;
    bool is_status_inferred = false;
    std::optional<Time> status_since;
};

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
    /// The age of the last trusted position, if there is one.
    std::optional<Duration> age;
    double turnout_s = 0;
    std::string status = "available";
    bool is_status_inferred = false;
    /// True if the unit could be anywhere: it has no recent position, and is not known to be at its base. It
    /// is offered only after the other units.
    bool is_out_of_touch = false;

    routing::Traveller traveller() const {
        return {position,        turnout_s, capability->mobility, heading, position_source != nowhere,
                capability->size};
    }
};

/// Describes a unit from its status and its last position. `find_station` gives the place of the unit's
/// station, and is called only when that is needed. The caller adds the unit's incident.
Responder responder_of(const UnitState& unit, const std::function<std::optional<Position>()>& find_station,
                       const fleet::Rules& rules, Time now);

}  // namespace didban::dispatch
