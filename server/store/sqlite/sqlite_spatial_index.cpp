#include "store/sqlite/sqlite_spatial_index.hpp"

#include <algorithm>
#include <utility>

#include "geo/z_curve.hpp"
#include "store/repositories/rows.hpp"
#include "store/sqlite/sqlite.hpp"

namespace didban::store {

std::string SqliteSpatialIndex::box_condition(std::string_view table) const {
    // The plus sign stops SQLite from choosing the index of codes instead of the R-tree.
    return fmt::format(
        "id IN (SELECT pkid FROM idx_{}_geom "
        "WHERE xmax >= ?1 AND xmin <= ?2 AND ymax >= ?3 AND ymin <= ?4) AND +code >= ?5",
        table);
}

void SqliteSpatialIndex::row_added(const std::string& table, const Box& bounds) {
    waiting_[table].push_back({database_.last_row_id(), bounds});
}

void SqliteSpatialIndex::row_changed(const std::string& table, std::string_view code, const Box& bounds) {
    flush();
    set_bounds(table, database_.integer("SELECT id FROM " + table + " WHERE code = ?", code), bounds);
}

void SqliteSpatialIndex::flush() {
    for (auto& [table, rows] : std::exchange(waiting_, {})) {
        std::ranges::sort(rows, is_before_on_z_curve, &Row::bounds);
        for (const Row& row : rows) {
            set_bounds(table, row.id, row.bounds);
        }
    }
}

void SqliteSpatialIndex::set_bounds(std::string_view table, std::int64_t id, const Box& bounds) {
    if (bounds.north < bounds.south) {
        database_.run(fmt::format("DELETE FROM idx_{}_geom WHERE pkid = ?", table), id);
    } else {
        database_.run(fmt::format("REPLACE INTO idx_{}_geom VALUES (?, ?, ?, ?, ?)", table), id,
                      bounds.west.degrees(), bounds.east.degrees(), bounds.south.degrees(),
                      bounds.north.degrees());
    }
}

void SqliteSpatialIndex::outdate_statistics() {
    database_.run("UPDATE geometry_columns_time SET last_update = strftime('%Y-%m-%dT%H:%M:%fZ', 'now')");
    database_.run(
        "UPDATE geometry_columns_statistics "
        "SET (last_verified, row_count, extent_min_x, extent_min_y, extent_max_x, extent_max_y) = "
        "(NULL, NULL, NULL, NULL, NULL, NULL) WHERE last_verified NOT NULL");
}

Box SqliteSpatialIndex::extent(std::string_view table) {
    // The index rounds outwards, which may take it past a pole.
    return read_extent(database_.query(fmt::format(
        "SELECT max(min(ymin), -90), max(min(xmin), -180), min(max(ymax), 90), min(max(xmax), 180) "
        "FROM idx_{}_geom",
        table)));
}

}  // namespace didban::store
