#pragma once

#include "files/readers/table_file.hpp"

namespace didban::files {

/// The columns that give a row's place.
struct PlaceColumns {
    std::optional<std::size_t> east;
    std::optional<std::size_t> north;
    std::optional<std::size_t> wkt;
    /// A column with both the latitude and the longitude.
    std::optional<std::size_t> both;
    std::optional<std::size_t> crs;
    std::optional<std::size_t> zone;
    /// False if the rows have a geometry already, need none, or have no such columns.
    bool are_used = false;
};

/// Chooses the columns, and marks them in the table. «طول» and «عرض» also mean length and width, so their
/// values decide. `prefers_metres` chooses X and Y if there are degrees too, and `may_be_utm` allows a column
/// of zones. Throws InputError if there is only one coordinate column.
PlaceColumns choose_place_columns(Table& table, const ReadOptions& options, bool prefers_metres,
                                  bool may_be_utm);

/// Reads a zone north of the equator, such as 39, 39N or 39S. The letter S is a band of latitude, which
/// covers the north of Iran.
std::optional<int> parse_utm_zone(std::string_view text);

}  // namespace didban::files
