#pragma once

#include <vector>

#include "files/import/table.hpp"
#include "places/own_places.hpp"

namespace didban::files {

struct PlaceRows {
    std::vector<places::OwnPlace> rows;
    std::vector<BadRow> bad;
};

/// Reads address points and landmarks. Throws InputError if the table lacks the columns for either.
PlaceRows read_place_rows(Table& table, const ColumnMap& map);

}  // namespace didban::files
