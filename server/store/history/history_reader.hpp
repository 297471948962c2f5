#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codes/partial_code.hpp"
#include "fleet/fleet_repository.hpp"
#include "registry/asset.hpp"

namespace didban::store {

class Database;

struct Selection {
    /// The canonical codes of the wanted units. An empty list means all units.
    std::vector<std::string> codes;
    std::optional<Box> box;
    Period period;
    /// These say where a page of fixes starts. Earlier units, and this unit's earlier fixes, are left out.
    fleet::UnitId first_unit = 0;
    fleet::Fix first_fix{earliest_time};

    /// If this is set, only the fixes for which it returns true are selected.
    std::function<bool(fleet::UnitId, const fleet::Fix&)> passes;

    /// Something with no position is outside every box, unless this is set.
    bool keeps_unplaced = false;

    /// If `codes` is not empty, every code under these commands is wanted too.
    std::vector<PartialCode> partial_codes;

    bool wants(std::string_view code) const;
    bool wants(const std::optional<Position>& position) const {
        return !box || (position ? box->contains(*position) : keeps_unplaced);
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
    bool is_inferred = false;

    bool operator==(const CurrentStatus&) const = default;
};

struct Findings {
    std::vector<std::string> problems;
    std::int64_t units = 0;
    std::int64_t fixes = 0;
    std::int64_t incidents = 0;
    /// So many of the problems are only that a shard does not answer.
    std::size_t shards_down = 0;
};

/// Receives consecutive fixes of one unit.
using FixTaker = std::function<void(const fleet::UnitRecord&, std::span<const fleet::Fix>)>;

/// Reads history: the sealed segments and the journal as one. Call it inside Store::read().
class HistoryReader {
public:
    HistoryReader(Database& database, Duration track_gap) : database_(database), track_gap_(track_gap) {}

    /// Returns every unit and device, in order of code.
    std::vector<TrackedUnit> units();

    /// Returns every unit and device in order of id, without the cost of finding their positions.
    std::vector<fleet::UnitRecord> unit_records();

    /// Returns true if the layer has a code under this command. Retired assets and unregistered units count.
    bool has_code_under(registry::AssetLayer layer, const PartialCode& command);

    /// Returns true if a unit or a station under this command has answered an incident.
    bool has_mission_under(const PartialCode& command);

    std::string unit_code(fleet::UnitId unit);
    std::optional<fleet::UnitId> unit_id(std::string_view code);

    /// Returns the spellings that a tracker has used for its identifier, other than the canonical one.
    std::vector<std::string> spellings(std::string_view key);

    /// Passes on the selected fixes, suspect ones too. They come one unit at a time, in order of time.
    void for_each_fix(const Selection& selection, const FixTaker& take);

    /// Works like for_each_fix(), but also passes on fixes outside the box. The box only rules out units
    /// whose line cannot touch it.
    void for_each_fix_of_passing_units(const Selection& selection, const FixTaker& take);

    /// Returns the last entry before the period, if there is one, and the entries within it, in order.
    std::vector<fleet::StatusEntry> statuses(fleet::UnitId unit, Period period);

    CurrentStatus current_status(fleet::UnitId unit);

    /// Leaves out the units that have never had a status.
    std::map<fleet::UnitId, CurrentStatus> current_statuses();

    /// Passes on the selected events in order of time. If an event has the id `first`, it starts there.
    void for_each_event(const Selection& selection, std::int64_t first,
                        const std::function<void(const fleet::Event&)>& take);

    /// Returns the newest `most` events whose id is greater than `after_id`, in order of id.
    std::vector<fleet::Event> latest_events(std::int64_t after_id, std::size_t most);
    std::vector<fleet::Event> open_alerts(std::size_t most);
    std::optional<fleet::Event> event(std::int64_t id);

    /// Returns a number for each layer of the registry, which grows when the layer changes. For `units` it
    /// also grows with fixes that were not announced; see Store::announce_changes().
    std::map<std::string, std::int64_t> versions();

    /// Returns a box that holds the assets of the layer, and for units also their history. It is empty if
    /// there are none.
    Box extent(registry::AssetLayer layer);

    /// Returns the packed road map, or no bytes if none was imported.
    std::string roads();

    void for_each_vessel(const std::function<void(const fleet::Vessel&)>& take);

    /// Reads the whole store, and reports any damage.
    Findings check();

private:
    Database& database_;
    Duration track_gap_;
};

}  // namespace didban::store
