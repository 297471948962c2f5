#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fleet/ledger.hpp"

namespace didban {

class Database;

struct Selection {
    /// Canonical codes; none means all.
    std::vector<std::string> codes;
    std::optional<Box> box;
    Period period;

    bool wants(std::string_view code) const;
    /// Something with no position is outside every box.
    bool wants(const std::optional<Position>& position) const {
        return !box || (position && box->contains(*position));
    }
};

struct TrackedUnit {
    UnitRecord record;
    Sighting sighting;
};

struct CurrentStatus {
    std::string status{unknown_status};
    std::optional<Time> since;
    std::optional<std::string> crew;
};

/// Takes a run of one unit's fixes.
using FixTaker = std::function<void(const UnitRecord&, std::span<const Fix>)>;

/// Reads history: the sealed segments and the journal as one. Call it inside Store::read().
class Archive {
public:
    Archive(Database& database, Duration track_gap) : database_(database), track_gap_(track_gap) {}

    /// Every unit and device, in order of code.
    std::vector<TrackedUnit> units();

    /// The selected fixes, suspect ones too: a unit at a time, each in order of time.
    void for_each_fix(const Selection& selection, const FixTaker& take);

    /// Like for_each_fix(), but the box only rules out units whose line cannot touch it.
    void for_each_fix_of_passing_units(const Selection& selection, const FixTaker& take);

    /// The last entry before the period, if there is one, and those within it, in order.
    std::vector<StatusEntry> statuses(UnitId unit, Period period);

    CurrentStatus current_status(UnitId unit);

    /// In order of time.
    void for_each_event(const Selection& selection, const std::function<void(const Event&)>& take);

    void for_each_vessel(const std::function<void(const Vessel&)>& take);

private:
    Database& database_;
    Duration track_gap_;
};

}  // namespace didban
