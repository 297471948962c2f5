#pragma once

#include "routing/journeys.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct RouteRequest {
    Position from;
    Position to;
    /// The time decides the speeds and the closures.
    Time at;
    /// The code of a registered unit whose size applies. If it is empty, a light vehicle drives.
    std::string unit;
    /// Any of height_m, width_m and weight_t. They take the place of the vehicle's own.
    Properties measures;
};

struct FoundRoute {
    routing::Journey journey;
    Time at;
    std::vector<Bilingual> warnings;
};

/// Finds the route of an urgent run, without turnout. Throws NotFound for an unknown unit.
FoundRoute find_route(const Workspace& workspace, const RouteRequest& request);

std::string to_json(const FoundRoute& route);

}  // namespace didban::services
