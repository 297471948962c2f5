#pragma once

#include <map>
#include <set>

#include "fleet/unit_directory.hpp"

namespace didban::fleet {

/// Watches the whole fleet for what no single unit can show. Spoofing puts several units in one place that
/// they cannot have driven to. Jamming takes the fix from most units in an area.
class Interference {
public:
    Interference(FleetRepository& repository, UnitDirectory& directory)
        : repository_(repository), directory_(directory), known_(repository.disturbances()) {}

    /// Returns the spoofed and the dismissed areas.
    std::vector<Disturbance> areas() const;

    /// Records where the unit has jumped to, or that it has no jump any more. `station` is where its own
    /// station is. If this reveals spoofing, it raises the alert and returns the jumps of all the units
    /// concerned, whose tracks must be judged again.
    std::vector<Disturbance> note_jump(const Unit& unit, std::optional<Disturbance> landing,
                                       std::optional<Position> station, const Arrival& arrival);

    /// Records that the fix lies in a spoofed area. Returns false if no such area holds it.
    bool note_spoofed_fix(const Unit& unit, const Fix& fix, const Arrival& arrival);

    /// Records that a unit which has just had a fix has lost it, and raises the alert if this reveals
    /// jamming.
    void note_loss(const Unit& unit, const Arrival& arrival);

    /// Finds the losses of all nodes, as units that have a recent marker and no fix. From the first call on,
    /// it takes the place of note_loss(). Call it while no other node commits, so that only one raises the
    /// alert.
    void note_all_losses(Time now);

    /// Declares the spoofing at that place a false alarm. Returns a record for each unit that had fixes
    /// there.
    std::vector<Disturbance> dismiss(Position place, Time now);

    /// Reads again what another node has changed.
    void reload();

    /// Forgets what is over, and stores the rest.
    void save(Time now);

private:
    /// A unit that has lost its fix, and where.
    struct Loss {
        UnitId unit = 0;
        Time time;
        Fix last;
    };

    std::vector<Disturbance> weigh_jump(const Disturbance& landing, const Arrival& arrival);
    void weigh_loss(const Unit& unit, Time now);
    bool is_still_there(const Disturbance& jump);
    void keep_alive(Disturbance& area, Time now);

    FleetRepository& repository_;
    UnitDirectory& directory_;
    std::vector<Disturbance> known_;
    bool changed_ = false;
    /// Nodes that commit at the same time do not see each other's jumps. So after a reload, the jump of each
    /// of these units is weighed again at its next fix.
    std::set<UnitId> to_weigh_again_;
    bool has_other_nodes_ = false;
    std::vector<Loss> losses_;
    /// The time of the marker of each unit that had no fix at the last note_all_losses().
    std::map<UnitId, Time> known_losses_;
};

}  // namespace didban::fleet
