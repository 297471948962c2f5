#pragma once

#include "layers/filter/expression.hpp"

namespace didban::layers {

/// A feature as a FeatureSink receives it.
struct FilteredFeature {
    const Geometry& geometry;
    std::span<const Value> shared_values;
    std::span<const Value> own_values;
};

/// Returns true if the feature passes a filter that is bound to its layer. As in SQL, a comparison with null
/// is neither true nor false, so the feature passes neither the comparison nor its negation.
bool passes_filter(const FilterExpression& filter, const FilteredFeature& feature);

}  // namespace didban::layers
