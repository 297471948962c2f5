#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fleet/fleet_repository.hpp"
#include "registry/asset.hpp"

namespace didban::store {

class Database;

struct Selection {
    /// Canonical codes; none means all.
    std::vector<std::string> codes;
    std::optional<Box> box;
    Period period;
    /// For paging through fixes: leaves out earlier units, and this unit's earlier fixes.
    fleet::UnitId first_unit = 0;
    fleet::Fix first_fix{earliest_time};

    /// A further test of each fix, if it is set.
    std::function<bool(fleet::UnitId, const fleet::Fix&)> passes;

    bool wants(std::string_view code) const;
    /// Something with no position is outside every box.
    bool wants(const std::optional<Position>& position) const {
        return !box || (position && box->contains(*position));
    }
};

struct TrackedUnit {
    fleet::UnitRecord record;
    fleet::LastPosition last_position;
};

struct CurrentStatus {
    std::string status{fleet::unknown_status};
    std::optional<Time> since;
    std::optional<std::string> crew;

    bool operator==(const CurrentStatus&) const = default;
};

struct Findings {
    std::vector<std::string> problems;
    std::int64_t units = 0;
    std::int64_t fixes = 0;
    std::int64_t incidents = 0;
};

/// Takes a run of one unit's fixes.
using FixTaker = std::function<void(const fleet::UnitRecord&, std::span<const fleet::Fix>)>;

/// Reads history: the sealed segments and the journal as one. Call it inside Store::read().
class HistoryReader {
public:
    HistoryReader(Database& database, Duration track_gap) : database_(database), track_gap_(track_gap) {}

    /// Every unit and device, in order of code.
    std::vector<TrackedUnit> units();

    std::string unit_code(fleet::UnitId unit);
    std::optional<fleet::UnitId> unit_id(std::string_view code);

    /// How a tracker has spelt its identifier, other than canonically.
    std::vector<std::string> spellings(std::string_view key);

    /// The selected fixes, suspect ones too: a unit at a time, each in order of time.
    void for_each_fix(const Selection& selection, const FixTaker& take);

    /// Like for_each_fix(), but the box only rules out units whose line cannot touch it.
    void for_each_fix_of_passing_units(const Selection& selection, const FixTaker& take);

    /// The last entry before the period, if there is one, and those within it, in order.
    std::vector<fleet::StatusEntry> statuses(fleet::UnitId unit, Period period);

    CurrentStatus current_status(fleet::UnitId unit);

    /// Of the units that have ever had one.
    std::map<fleet::UnitId, CurrentStatus> current_statuses();

    /// In order of time, from the event with the id `first` if there is one.
    void for_each_event(const Selection& selection, std::int64_t first,
                        const std::function<void(const fleet::Event&)>& take);

    /// The newest `most` of those with a greater id, in order of id.
    std::vector<fleet::Event> latest_events(std::int64_t after_id, std::size_t most);
    std::vector<fleet::Event> open_alerts(std::size_t most);
    std::optional<fleet::Event> event(std::int64_t id);

    /// A number for each layer of the registry that grows when it changes. For `units` it also grows with
    /// fixes that were not announced; see Store::announce_changes().
    std::map<std::string, std::int64_t> versions();

    /// Holds the assets of the layer; for units, all their history. Empty when there is nothing.
    Box extent(registry::AssetLayer layer);

    /// Packed; empty if none were imported.
    std::string roads();

    void for_each_vessel(const std::function<void(const fleet::Vessel&)>& take);

    /// Reads everything.
    Findings check();

private:
    Database& database_;
    Duration track_gap_;
};

}  // namespace didban::store
