#pragma once

#include "geo/position.hpp"
#include "util/json_writer.hpp"

namespace didban {

/// These write GeoJSON's `coordinates`, in which the longitude comes first.
void write_coordinates(JsonWriter& json, Position position);
void write_coordinates(JsonWriter& json, const Line& line);
void write_coordinates(JsonWriter& json, const Polygon& polygon);

}  // namespace didban
