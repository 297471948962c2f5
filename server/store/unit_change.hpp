#pragma once

#include "fleet/ledger.hpp"

namespace didban {

/// How a commit left a unit.
struct UnitChange {
    UnitId unit = 0;
    Sighting sighting;
    bool status_changed = false;
};

/// What the commits of other nodes have changed, which a node must take into what it has cached.
struct PeerNews {
    /// New, or with other conditions.
    std::vector<UnitRecord> units;
    /// Their assignments have changed.
    std::vector<UnitId> assigned;
    bool has_disturbances = false;
};

}  // namespace didban
