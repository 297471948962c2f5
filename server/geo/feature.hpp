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

/// Receives a layer's features one at a time. A feature's values are the shared values followed by its own,
/// in the order of the schema's fields. Sharing lets a unit's code be encoded once for all its fixes.
class FeatureSink {
public:
    virtual ~FeatureSink() = default;

    /// Is called once, before any other call.
    virtual void begin(const LayerSchema& schema) = 0;

    /// Sets the leading values of the features that follow. There are none until this is called.
    virtual void share(std::span<const Value> values) = 0;

    /// Is called before each add() if the query asks for feature ids.
    virtual void identify(std::string_view /*id*/) {}

    virtual void add(const Geometry& geometry, std::span<const Value> values) = 0;

    /// Is called once at the end. It is not called if reading the layer failed.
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
