#pragma once

#include "fleet/fleet_repository.hpp"

namespace didban::store {

/// The state of a unit after a commit that changed it.
struct UnitChange {
    fleet::UnitId unit = 0;
    fleet::LastPosition last_position;
    bool status_changed = false;
};

/// What the commits of other nodes have changed, which a node must take into what it has cached.
struct PeerNews {
    /// These units are new, or their conditions have changed.
    std::vector<fleet::UnitRecord> units;
    /// The assignments of these units have changed.
    std::vector<fleet::UnitId> assigned;
    bool has_disturbances = false;
};

}  // namespace didban::store
