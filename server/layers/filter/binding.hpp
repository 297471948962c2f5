#pragma once

#include "layers/filter/expression.hpp"

namespace didban::layers {

/// Finds each property of the filter among the layer's fields. Throws InputError for a property that the
/// layer lacks, and for operands whose types cannot be compared.
void bind_filter(FilterExpression& filter, const LayerSchema& schema);

}  // namespace didban::layers
