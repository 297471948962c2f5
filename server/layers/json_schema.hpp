#pragma once

#include <string>

#include "geo/feature.hpp"

namespace didban::layers {

/// How a schema says that a value may be null.
enum class Nulls {
    /// As JSON Schema does, for validation.
    in_type,
    /// As OpenAPI 3.0 does. GDAL takes any field with a list of types for text.
    by_flag
};

/// The schema of one feature of the layer.
std::string feature_json_schema(const LayerSchema& schema, Nulls nulls = Nulls::in_type);

}  // namespace didban::layers
