#pragma once

#include <vector>

#include "fleet/unit_directory.hpp"

namespace didban::fleet {

/// Watches the whole fleet for what no single unit can tell: spoofing, which puts several units in one far
/// place, and jamming, which takes the fix from most units in an area.
class Interference {
public:
    Interference(FleetRepository& repository, UnitDirectory& directory)
        : repository_(repository), directory_(directory), known_(repository.disturbances()) {}

    /// Whether the fix lies where spoofing puts units, though its unit was last seen far from there.
    /// `reference` is that sighting, and `reachable` whether the unit could have come from it.
    bool captures(Unit& unit, const Fix& fix, const std::optional<Fix>& reference, bool reachable,
                  const Arrival& arrival);

    /// Notes that a unit cannot have got from its marker to the fix. When that reveals spoofing, takes back
    /// whatever was believed of the units concerned.
    void note_jump(const Unit& unit, const Fix& fix, const Arrival& arrival);

    void note_trusted(Unit& unit, const Fix& fix);

    /// Notes that a unit which has just had a fix has none.
    void note_loss(const Unit& unit, const Arrival& arrival);

    void reload() { known_ = repository_.disturbances(); }

    /// Forgets what is over, and stores the rest.
    void save(Time now);

private:
    void open_area(Position centre, const std::vector<Disturbance>& jumps, const Fix& fix,
                   const Arrival& arrival);
    void take_back(const Disturbance& jump, Position centre, const Arrival& arrival);
    void touch(Disturbance& area, Time now);

    FleetRepository& repository_;
    UnitDirectory& directory_;
    std::vector<Disturbance> known_;
    bool changed_ = false;
    std::vector<Disturbance> losses_;
};

}  // namespace didban::fleet
