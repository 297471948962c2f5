#pragma once

#include "layers/filter/expression.hpp"

namespace didban::layers {

/// Reads CQL2 text whose shapes are in the coordinate system `crs`. Throws InputError that names the place
/// of a fault. The properties are not checked here, because they depend on the layer.
FilterExpression parse_filter(std::string_view text, std::string_view crs);

}  // namespace didban::layers
