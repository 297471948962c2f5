#include "store/sqlite/spatial_index.hpp"

#include "store/sqlite/packed_index.hpp"
#include "store/sqlite/sqlite.hpp"

namespace didban::store {

void index_row(Database& database, std::string_view table, std::int64_t id, const Box& box) {
    if (database.is_shared()) {
        return;
    }
    if (box.north < box.south) {
        database.run(fmt::format("DELETE FROM idx_{}_geom WHERE pkid = ?", table), id);
    } else {
        database.run(fmt::format("REPLACE INTO idx_{}_geom VALUES (?, ?, ?, ?, ?)", table), id,
                     box.west.degrees(), box.east.degrees(), box.south.degrees(), box.north.degrees());
    }
}

std::int64_t inserted_row(Database& database, Query insert) {
    insert.next();
    return database.is_shared() ? 0 : static_cast<Sqlite&>(database).last_row_id();
}

void index_rows(Database& database, std::string_view table, std::vector<RowBounds>& rows) {
    if (database.is_shared()) {
        return;
    }
    // Along a Z curve, neighbours follow each other, and the pages that they change stay in memory.
    std::ranges::sort(rows, [](const RowBounds& left, const RowBounds& right) {
        const auto lat = static_cast<std::uint32_t>(left.box.south.e7 ^ right.box.south.e7);
        const auto lon = static_cast<std::uint32_t>(left.box.west.e7 ^ right.box.west.e7);
        return lat < lon && lat < (lat ^ lon) ? left.box.west < right.box.west
                                              : left.box.south < right.box.south;
    });
    if (database.integer(fmt::format("SELECT 1 FROM idx_{}_geom LIMIT 1", table)) == 0) {
        return pack_index(database, table, rows);
    }
    for (const auto& [id, box] : rows) {
        index_row(database, table, id, box);
    }
}

void outdate_statistics(Database& database) {
    if (database.is_shared()) {
        return;
    }
    database.run("UPDATE geometry_columns_time SET last_update = strftime('%Y-%m-%dT%H:%M:%fZ', 'now')");
    database.run(
        "UPDATE geometry_columns_statistics SET (last_verified, row_count, extent_min_x, extent_min_y, "
        "extent_max_x, "
        "extent_max_y) = (NULL, NULL, NULL, NULL, NULL, NULL) WHERE last_verified NOT NULL");
}

}  // namespace didban::store
