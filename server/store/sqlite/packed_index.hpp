#pragma once

#include "store/sqlite/spatial_index.hpp"

namespace didban::store {

/// Fills an empty spatial index by writing its R-tree's nodes from the leaves up, which is several times as
/// fast as inserting. Rows that are near in order should be near in space.
void pack_index(Database& database, std::string_view table, const std::vector<RowBounds>& rows);

}  // namespace didban::store
