#pragma once

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "fleet/sighting.hpp"
#include "store/database.hpp"

namespace didban {

/// What the journal says of one unit. Some of it may be sealed already, so it is merged, never just added.
struct Unsealed {
    std::vector<Fix> fixes;
    std::optional<Time> heard;
    std::optional<Quality> doubt;

    /// Brings a sighting from the last sealing up to date.
    void update(Sighting& sighting) const;
};

struct Journal {
    std::unordered_map<UnitId, Unsealed> units;
    std::size_t entries = 0;
};

/// Reads the entries that `wanted` accepts.
Journal read_journal(Database& database, const std::function<bool(const Entry&)>& wanted);

void append_to_journal(Database& database, Time received, std::string_view entries);

/// For rows that are sealed. PostGIS keeps them a while longer, for other nodes to replay.
void strike_from_journal(Database& database, std::int64_t last_row);

/// The columns of `units` that read_sighting() takes, from `first_column` on.
inline constexpr std::string_view sighting_columns = "marker, newest_ms, heard_ms, doubt";
Sighting read_sighting(const Query& row, int first_column);

/// PostGIS takes them in bulk, so finish_sightings() must follow before a unit is written again.
void write_sighting(Database& database, UnitId unit, const Sighting& sighting, bool retired);
void finish_sightings(Database& database);

}  // namespace didban
