#pragma once

#include <string>

#include "geo/feature.hpp"

namespace didban::layers {

/// How a schema says that a value may be null.
enum class Nulls {
    /// The type is a list that includes "null", as JSON Schema requires for validation.
    in_type,
    /// The field has the flag `nullable`, as in OpenAPI 3.0. GDAL needs this, because it reads any field with
    /// a list of types as text.
    by_flag
};

/// Returns the JSON Schema of one feature of the layer.
std::string feature_json_schema(const LayerSchema& schema, Nulls nulls = Nulls::in_type);

/// Returns the properties that a filter may use, as OGC API Features Part 3 lists them at `address`.
std::string queryables_json_schema(const LayerSchema& schema, const std::string& address);

}  // namespace didban::layers
