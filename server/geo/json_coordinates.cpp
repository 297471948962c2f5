#include "geo/json_coordinates.hpp"

namespace didban {

void write_coordinates(JsonWriter& json, Position position) {
    json.begin_array().fixed_point(position.lon.e7, 7).fixed_point(position.lat.e7, 7).end_array();
}

void write_coordinates(JsonWriter& json, const Line& line) {
    json.begin_array();
    for (const Position point : line) {
        write_coordinates(json, point);
    }
    json.end_array();
}

void write_coordinates(JsonWriter& json, const Polygon& polygon) {
    json.begin_array();
    for (const Line& ring : polygon) {
        write_coordinates(json, ring);
    }
    json.end_array();
}

}  // namespace didban
