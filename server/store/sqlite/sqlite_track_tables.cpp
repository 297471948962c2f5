#include "store/sqlite/sqlite_track_tables.hpp"

#include <algorithm>

#include "store/sqlite/geometry_blob.hpp"
#include "store/sqlite/sqlite.hpp"
#include "store/tracks/segment_table.hpp"

namespace didban::store {
namespace {

std::int64_t minute_of(Time time) {
    return std::clamp<std::int64_t>(epoch_ms(time) / 60'000, INT32_MIN, INT32_MAX);
}

/// Returns the least value of a column of `track_extents`, or the greatest if `direction` is 1 and not -1.
/// The table must not be empty. SQL's min() and max() would read every segment, but the R-tree tells at
/// once whether any row lies beyond a limit, so this is a binary search for the limit.
std::int32_t outermost(Database& database, std::string_view column, int direction) {
    const std::string sql =
        fmt::format("SELECT 1 FROM track_extents WHERE {} {} ? LIMIT 1", column, direction > 0 ? ">=" : "<=");
    std::int64_t reached = -INT32_MAX;
    std::int64_t not_reached = INT32_MAX;
    while (not_reached - reached > 1) {
        const std::int64_t middle = reached + (not_reached - reached) / 2;
        if (database.integer(sql, middle * direction) != 0) {
            reached = middle;
        } else {
            not_reached = middle;
        }
    }
    return static_cast<std::int32_t>(reached * direction);
}

}  // namespace

void SqliteTrackTables::insert_unit(fleet::UnitId id, std::string_view code) {
    database_.run("INSERT INTO units (id, code) VALUES (?, ?)", id, code);
}

void SqliteTrackTables::write_last_position(fleet::UnitId unit, const Box& bounds,
                                            const std::function<void(Query&)>& bind) {
    database_.spatial_index().set_bounds("units", unit, bounds);
    Query update = database_.query(
        "UPDATE units SET (time, speed, heading, geom, marker, newest_ms, heard_ms, doubt) = "
        "(?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?");
    bind(update);
    update.run();
}

Query SqliteTrackTables::unsealed_journal_rows() {
    return database_.query("SELECT received_ms, entries FROM journal ORDER BY id");
}

void SqliteTrackTables::mark_journal_sealed(std::int64_t last_row) {
    database_.run("DELETE FROM journal WHERE id <= ?", last_row);
}

void SqliteTrackTables::insert_segment(const SegmentRow& row) {
    const auto [start, end] = row.period;
    database_.run(
        "INSERT INTO tracks (id, unit, code, start_time, end_time, start_ms, end_ms, fixes, packed, geom) "
        "VALUES (max(coalesce((SELECT max(id) FROM tracks), 0), ?) + 1, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        highest_deleted_id_, row.track.unit, row.track.code, to_rfc3339(start), to_rfc3339(end), start, end,
        row.fixes, Blob{row.packed}, Blob{lines_to_blob(row.lines)});
    const std::int64_t id = database_.last_row_id();
    if (!row.lines.empty()) {
        Box drawn;
        for (const Line& line : row.lines) {
            for (const Position position : line) {
                drawn.extend(position);
            }
        }
        database_.spatial_index().set_bounds("tracks", id, drawn);
    }
    const Box& box = row.bounds;
    database_.run("INSERT INTO track_extents VALUES (?, ?, ?, ?, ?, ?, ?)", id, box.west.e7, box.east.e7,
                  box.south.e7, box.north.e7, minute_of(start), minute_of(end));
}

void SqliteTrackTables::read_last_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    for (std::size_t index = 0; index < requests.size(); ++index) {
        const auto& [track, period] = requests[index];
        Query row = database_.query(
            "SELECT id, packed FROM tracks WHERE unit = ? AND end_ms BETWEEN ? AND ? "
            "ORDER BY end_ms DESC, start_ms DESC, id DESC LIMIT 1",
            track.unit, period.from, period.to);
        if (row.next()) {
            take(index, row.integer(0), row.bytes(1));
        }
    }
}

void SqliteTrackTables::read_segments(std::span<const TrackPeriod> requests, const Taker& take) {
    for (std::size_t index = 0; index < requests.size(); ++index) {
        const auto& [track, period] = requests[index];
        Query row = database_.query(
            "SELECT id, packed FROM tracks WHERE unit = ? AND end_ms BETWEEN ? AND ? AND start_ms <= ? "
            "ORDER BY end_ms, start_ms, id",
            track.unit, period.from, end_of_day(period.to), period.to);
        while (row.next()) {
            take(index, row.integer(0), row.bytes(1));
        }
    }
}

void SqliteTrackTables::delete_segments(std::span<const SegmentKey> keys) {
    for (const SegmentKey& key : keys) {
        highest_deleted_id_ = std::max(highest_deleted_id_, key.id);
        database_.run("DELETE FROM tracks WHERE id = ?", key.id);
        database_.run("DELETE FROM track_extents WHERE id = ?", key.id);
        database_.spatial_index().set_bounds("tracks", key.id, {});
    }
}

Query SqliteTrackTables::search_segments(const Box& box, Period period) {
    // The fixes are left out, so that sorting needs little memory.
    return database_.query(
        "SELECT id, NULL, unit FROM track_extents CROSS JOIN tracks USING (id) "
        "WHERE east >= ? AND west <= ? AND north >= ? AND south <= ? "
        "AND last_minute >= ? AND first_minute <= ? ORDER BY unit, end_ms, start_ms, id",
        box.west.e7, box.east.e7, box.south.e7, box.north.e7, minute_of(period.from), minute_of(period.to));
}

void SqliteTrackTables::extend_by_history(Box& box) {
    if (database_.integer("SELECT 1 FROM track_extents LIMIT 1") != 0) {
        box.extend({{outermost(database_, "south", -1)}, {outermost(database_, "west", -1)}});
        box.extend({{outermost(database_, "north", 1)}, {outermost(database_, "east", 1)}});
    }
}

bool SqliteTrackTables::release_some_free_space() {
    const std::int64_t before = database_.integer("PRAGMA freelist_count");
    database_.run_script("PRAGMA incremental_vacuum(64)");
    const std::int64_t after = database_.integer("PRAGMA freelist_count");
    return after > 0 && after < before;
}

}  // namespace didban::store
