#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "decode/json/json.hpp"
#include "geo/feature.hpp"

// These functions read the JSON that people and their scripts send. They throw InputError.
namespace didban::decode {

struct JsonRequest {
    /// The members of `extra` are named `extra.NAME`, and a list of texts is joined by ';'.
    Properties values;
    std::optional<Geometry> geometry;
};

/// Reads an object of plain values, with an optional GeoJSON `geometry`. It ignores the member `decoded`, so
/// that a reply can be edited and sent back.
JsonRequest parse_json_request(std::string_view json);

struct JsonFeature {
    std::optional<std::string> id;
    Properties properties;
    /// This is not set if the feature has no member `geometry`, and is empty if that member is null.
    std::optional<Geometry> geometry;
};

/// Turns a pair of coordinates into a position.
using PositionReader = std::function<Position(double, double)>;

/// Reads a GeoJSON Feature, or the parts of one that a merge patch has.
JsonFeature parse_json_feature(std::string_view json, const PositionReader& to_position);

/// Reads an object inside a larger body in the same way.
JsonRequest read_json_request(Json object);

/// Reads an object of plain values, as to_json() wrote it.
Properties parse_json_properties(std::string_view json);

/// Reads a GeoJSON Point, Polygon or MultiPolygon. The rings are kept as they were sent.
Geometry parse_json_geometry(std::string_view json);

using JsonShape = std::variant<Position, std::vector<Line>, MultiPolygon>;

/// Reads a GeoJSON geometry of those types, or a LineString or MultiLineString.
JsonShape read_json_shape(Json geometry);

}  // namespace didban::decode
