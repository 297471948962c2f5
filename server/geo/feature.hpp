#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "geo/position.hpp"
#include "util/value.hpp"

namespace didban {

enum class FieldType { text, integer, real, boolean, time };
enum class GeometryType { none, point, line, polygon };

struct Field {
    std::string name;
    FieldType type = FieldType::text;
    std::string description;
};

/// The one declaration of a layer, which GeoJSON, JSON Schemas and exports all follow.
struct LayerSchema {
    std::string name;
    std::string description;
    GeometryType geometry = GeometryType::point;
    std::vector<Field> fields;
};

using Geometry = std::variant<std::monostate, Position, Line, MultiPolygon>;

/// Takes a layer's features one at a time. A feature's values are the shared ones followed by its own, in
/// the order of the schema's fields; a unit's code is then encoded once for all its fixes.
class FeatureSink {
public:
    virtual ~FeatureSink() = default;

    /// Called once, first.
    virtual void begin(const LayerSchema& schema) = 0;

    /// Sets the leading values of the features that follow. There are none until this is called.
    virtual void share(std::span<const Value> values) = 0;

    /// Comes before each add() when the layer's query asks for ids.
    virtual void identify(std::string_view /*id*/) {}

    virtual void add(const Geometry& geometry, std::span<const Value> values) = 0;

    /// Called once, last, unless the layer could not be read to its end.
    virtual void finish() = 0;
};

/// Gives each value the name of the field in the same place.
inline Properties named(const std::vector<Field>& fields, std::vector<Value> values) {
    Properties properties;
    for (Value& value : values) {
        properties.emplace_back(fields[properties.size()].name, std::move(value));
    }
    return properties;
}

}  // namespace didban
