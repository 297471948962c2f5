#pragma once

#include <optional>
#include <string_view>

#include "geo/feature.hpp"

// JSON that people and their scripts send, rather than trackers. They throw InputError.
namespace didban::decode {

struct JsonRequest {
    /// The members of `extra` are named `extra.NAME`, and a list of texts is joined by ';'.
    Properties values;
    std::optional<Geometry> geometry;
};

/// An object of plain values, with an optional GeoJSON `geometry`. Passes over `decoded`, which replies hold.
JsonRequest parse_json_request(std::string_view json);

/// An object of plain values, as to_json() wrote it.
Properties parse_json_properties(std::string_view json);

/// A GeoJSON Point, Polygon or MultiPolygon. The rings are as they were sent.
Geometry parse_json_geometry(std::string_view json);

}  // namespace didban::decode
