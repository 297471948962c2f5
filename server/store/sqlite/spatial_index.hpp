#pragma once

#include "geo/position.hpp"
#include "store/database.hpp"

// Didban's connections run no triggers, and keep SpatiaLite's indexes by these calls, which take a third of
// the time. The triggers stay in the file for other programs. PostGIS keeps its own indexes, so for it these
// do nothing.
namespace didban::store {

struct RowBounds {
    std::int64_t id = 0;
    Box box;
};

/// An empty box takes the row out of the index.
void index_row(Database& database, std::string_view table, std::int64_t id, const Box& box);

/// Runs the statement, and gives the id of its row.
std::int64_t inserted_row(Database& database, Query insert);

/// For rows that are not in the index yet. Reorders them.
void index_rows(Database& database, std::string_view table, std::vector<RowBounds>& rows);

/// Tells GDAL and QGIS that the extents and counts which they cached in the file are out of date.
void outdate_statistics(Database& database);

}  // namespace didban::store
