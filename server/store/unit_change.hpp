#pragma once

#include "fleet/fleet_repository.hpp"

namespace didban::store {

/// How a commit left a unit.
struct UnitChange {
    fleet::UnitId unit = 0;
    fleet::LastPosition last_position;
    bool status_changed = false;
};

/// What the commits of other nodes have changed, which a node must take into what it has cached.
struct PeerNews {
    /// New, or with other conditions.
    std::vector<fleet::UnitRecord> units;
    /// Their assignments have changed.
    std::vector<fleet::UnitId> assigned;
    bool has_disturbances = false;
};

}  // namespace didban::store
