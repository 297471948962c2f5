#pragma once

#include <string>
#include <variant>
#include <vector>

#include "layers/filter/shape.hpp"
#include "util/time.hpp"

namespace didban::layers {

/// A value as a filter compares it. A timestamp is a period of one instant, and a date is that whole day in
/// Tehran.
using FilterValue = std::variant<std::monostate, bool, std::int64_t, double, std::string, Period>;

struct FilterOperand {
    enum Kind { literal, property, shape };

    Kind kind = literal;
    FilterValue value;
    /// The name of a property, or any other operand as it was written.
    std::string name;
    std::optional<FilterShape> geometry;
    /// Set by CASEI and ACCENTI.
    bool ignores_case = false;
    bool ignores_accents = false;
    /// The place of a property among the layer's fields, once the filter is bound to a layer. The layer's
    /// geometry has none.
    std::optional<std::size_t> column;
};

/// A condition of CQL2. BETWEEN and IN are held as the comparisons that they stand for.
struct FilterExpression {
    enum Kind { all_of, any_of, negation, less, less_or_equal, equal, like, is_null, intersects };

    Kind kind = all_of;
    /// The conditions inside all_of, any_of and negation.
    std::vector<FilterExpression> parts;
    /// The operands of every other kind.
    std::vector<FilterOperand> operands;
};

/// The name by which a filter means a feature's geometry.
inline constexpr const char* geometry_property = "geometry";

}  // namespace didban::layers
