#pragma once

#include "geo/feature.hpp"

// PostGIS's binary form of geometries, in WGS 84. No bytes stand for no geometry.

namespace didban::store {

/// These take and return a point or a multipolygon.
std::string to_ewkb(const Geometry& geometry);
Geometry from_ewkb(std::string_view bytes);

std::string lines_to_ewkb(const std::vector<Line>& lines);

std::string from_hex(std::string_view hex);
std::string to_hex(std::string_view bytes);

}  // namespace didban::store
