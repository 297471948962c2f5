#include "store/spatial_index.hpp"

namespace didban {

void index_row(Database& database, std::string_view table, std::int64_t id, const Box& box) {
    if (box.north < box.south) {
        database.run(fmt::format("DELETE FROM idx_{}_geom WHERE pkid = ?", table), id);
    } else {
        database.run(fmt::format("REPLACE INTO idx_{}_geom VALUES (?, ?, ?, ?, ?)", table), id,
                     box.west.degrees(), box.east.degrees(), box.south.degrees(), box.north.degrees());
    }
}

void outdate_statistics(Database& database) {
    database.run("UPDATE geometry_columns_time SET last_update = strftime('%Y-%m-%dT%H:%M:%fZ', 'now')");
    database.run(
        "UPDATE geometry_columns_statistics SET (last_verified, row_count, extent_min_x, extent_min_y, "
        "extent_max_x, "
        "extent_max_y) = (NULL, NULL, NULL, NULL, NULL, NULL) WHERE last_verified NOT NULL");
}

}  // namespace didban
