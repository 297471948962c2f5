#pragma once

#include "fleet/sighting.hpp"

namespace didban {

/// How a commit left a unit.
struct UnitChange {
    UnitId unit = 0;
    Sighting sighting;
    bool status_changed = false;
};

}  // namespace didban
