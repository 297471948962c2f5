#pragma once

#include <vector>

#include "fleet/fleet_repository.hpp"
#include "store/database.hpp"

// Rows that both the writing and the reading side of the store read.
namespace didban::store {

/// Returns the units in order of id. An empty list of codes means all units.
std::vector<fleet::UnitRecord> read_units(Database& database, const std::vector<std::string>& codes = {});

inline constexpr std::string_view select_events =
    "SELECT time_ms, kind, code, subject, alert, message_fa, message_en, lat_e7, lon_e7, id, "
    "acknowledged_ms, late, withdrawn "
    "FROM events";
fleet::Event read_event(const Query& row);

inline constexpr std::string_view select_vessels =
    "SELECT mmsi, name, call_sign, ship_type, navigation_status, beacon, heard_ms, fix FROM vessels";
fleet::Vessel read_vessel(const Query& row);

std::vector<std::string> read_spellings(Database& database, std::string_view key);

/// These read and write the named numbers in the table `meta`.
std::optional<std::int64_t> get_meta(Database& database, std::string_view name);
void set_meta(Database& database, std::string_view name, std::int64_t value);
std::string store_id(Database& database);

/// Adds one to the layer's version.
void count_change(Database& database, std::string_view layer);

/// Reads a position from the columns lat_e7 and lon_e7.
Position read_position(const Query& row, int first_column);

/// Reads one row of south, west, north and east in degrees. NULL gives an empty box.
Box read_extent(Query row);

}  // namespace didban::store
