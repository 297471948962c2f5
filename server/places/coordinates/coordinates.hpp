#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "geo/position.hpp"

namespace didban::places {

struct TypedPoint {
    Position position;
    /// How far the true place may be, given the digits that were typed.
    double radius_m = 0;
};

/// Reads a text that is nothing but coordinates: degrees in any spelling that an import takes, a WKT point,
/// or metres after a UTM zone or an EPSG code. Metres with no zone are taken in the zone of `view`. With no
/// view, they give a point for each of Iran's zones. Returns none for any other text. Throws InputError for
/// coordinates that cannot be a place.
std::vector<TypedPoint> read_coordinates(std::string_view text, std::optional<Position> view);

}  // namespace didban::places
