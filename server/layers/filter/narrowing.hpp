#pragma once

#include "layers/filter/expression.hpp"
#include "store/history/history_reader.hpp"

// A filter never becomes SQL. These functions only take from it the limits that every passing feature must
// keep, so that the store can use its indexes and read less.
namespace didban::layers {

/// Sets the selection's box and codes from the filter, where the selection has none.
void narrow_place_and_codes(const FilterExpression& filter, store::Selection& selection);

/// Shortens the period by the filter's conditions on the property `name`.
void narrow_period(const FilterExpression& filter, std::string_view name, Period& period);

}  // namespace didban::layers
