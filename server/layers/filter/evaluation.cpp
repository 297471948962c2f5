#include "layers/filter/evaluation.hpp"

#include "codes/calendar.hpp"
#include "codes/persian.hpp"
#include "util/text.hpp"

namespace didban::layers {
namespace {

enum class Truth { no, unknown, yes };

Truth truth_of(bool value) {
    return value ? Truth::yes : Truth::no;
}

struct ToFilterValue {
    FilterValue operator()(Time time) const { return Period{time, time}; }

    template <typename Other>
    FilterValue operator()(const Other& value) const {
        return value;
    }
};

FilterValue operand_value(const FilterOperand& operand, const FilteredFeature& feature) {
    FilterValue value = operand.value;
    if (operand.column) {
        const std::size_t shared = feature.shared_values.size();
        value = std::visit(ToFilterValue(), *operand.column < shared
                                                ? feature.shared_values[*operand.column]
                                                : feature.own_values[*operand.column - shared]);
    }
    if (auto* text = std::get_if<std::string>(&value)) {
        if (operand.ignores_accents) {
            *text = without_accents(*text);
        }
        if (operand.ignores_case) {
            *text = fold_case(*text);
        }
    }
    return value;
}

bool is_number(const FilterValue& value) {
    return std::holds_alternative<std::int64_t>(value) || std::holds_alternative<double>(value);
}

/// Gives `value` the type of `other`, as far as bind_filter() allows. A value that has no such meaning
/// becomes null.
void convert_value(FilterValue& value, const FilterValue& other) {
    const auto* text = std::get_if<std::string>(&value);
    if (text != nullptr && std::holds_alternative<Period>(other)) {
        try {
            const TypedTime time = parse_time(*text);
            value = Period{time.time, time.end};
        } catch (const InputError&) {
            value = {};
        }
    } else if (text != nullptr && std::holds_alternative<bool>(other)) {
        const std::string word = ascii_lower(*text);
        value = word == "true" || word == "false" ? FilterValue(word == "true") : FilterValue();
    } else if (text != nullptr && is_number(other)) {
        const std::optional<double> number = parse_decimal(*text);
        value = number ? FilterValue(*number) : FilterValue();
    } else if (const auto* whole = std::get_if<std::int64_t>(&value)) {
        if (std::holds_alternative<double>(other)) {
            value = static_cast<double>(*whole);
        } else if (std::holds_alternative<bool>(other)) {
            value = *whole == 0 || *whole == 1 ? FilterValue(*whole == 1) : FilterValue();
        }
    }
}

struct CompareValues {
    /// A time equals the day that it lies in.
    std::partial_ordering operator()(Period left, Period right) const {
        if (left.to < right.from) {
            return std::partial_ordering::less;
        }
        return left.from > right.to ? std::partial_ordering::greater : std::partial_ordering::equivalent;
    }

    template <typename Left, typename Right>
    std::partial_ordering operator()(const Left& left, const Right& right) const {
        if constexpr (std::is_same_v<Left, Right> && !std::is_same_v<Left, std::monostate>) {
            return left <=> right;
        } else {
            return std::partial_ordering::unordered;
        }
    }
};

Truth evaluate_comparison(const FilterExpression& filter, const FilteredFeature& feature) {
    FilterValue left = operand_value(filter.operands.front(), feature);
    FilterValue right = operand_value(filter.operands.back(), feature);
    // Text is converted first, because a whole number on the other side must then follow it to a fraction.
    if (std::holds_alternative<std::string>(right)) {
        convert_value(right, left);
    }
    convert_value(left, right);
    convert_value(right, left);
    const std::partial_ordering order = std::visit(CompareValues(), left, right);
    if (order == std::partial_ordering::unordered) {
        return Truth::unknown;
    }
    if (filter.kind == FilterExpression::equal) {
        return truth_of(std::is_eq(order));
    }
    return truth_of(filter.kind == FilterExpression::less ? std::is_lt(order) : std::is_lteq(order));
}

std::size_t character_bytes(std::string_view text) {
    return std::max<std::size_t>(utf8_length(text), 1);
}

/// Matches the first character of the text with the first item of the pattern, and removes both.
bool take_matching_character(std::string_view& text, std::string_view& pattern) {
    if (pattern.starts_with('_')) {
        text.remove_prefix(character_bytes(text));
        pattern.remove_prefix(1);
        return true;
    }
    if (pattern.starts_with('\\') && pattern.size() > 1) {
        pattern.remove_prefix(1);
    }
    const std::string_view wanted = pattern.substr(0, character_bytes(pattern));
    if (wanted.empty() || !text.starts_with(wanted)) {
        return false;
    }
    text.remove_prefix(wanted.size());
    pattern.remove_prefix(wanted.size());
    return true;
}

/// Only the latest % is ever tried again, so many of them cannot make the time grow exponentially.
bool is_like(std::string_view text, std::string_view pattern) {
    std::optional<std::string_view> pattern_after_wildcard;
    std::string_view text_after_wildcard;
    while (!text.empty()) {
        if (pattern.starts_with('%')) {
            pattern.remove_prefix(1);
            pattern_after_wildcard = pattern;
            text_after_wildcard = text;
        } else if (!take_matching_character(text, pattern)) {
            if (!pattern_after_wildcard) {
                return false;
            }
            text_after_wildcard.remove_prefix(character_bytes(text_after_wildcard));
            text = text_after_wildcard;
            pattern = *pattern_after_wildcard;
        }
    }
    return pattern.find_first_not_of('%') == std::string_view::npos;
}

Truth evaluate_like(const FilterExpression& filter, const FilteredFeature& feature) {
    const FilterValue text = operand_value(filter.operands.front(), feature);
    const FilterValue pattern = operand_value(filter.operands.back(), feature);
    if (!std::holds_alternative<std::string>(text) || !std::holds_alternative<std::string>(pattern)) {
        return Truth::unknown;
    }
    return truth_of(is_like(std::get<std::string>(text), std::get<std::string>(pattern)));
}

bool is_null_operand(const FilterOperand& operand, const FilteredFeature& feature) {
    if (operand.kind != FilterOperand::property) {
        return false;
    }
    return operand.column ? operand_value(operand, feature).index() == 0 : feature.geometry.index() == 0;
}

Truth evaluate_intersects(const FilterExpression& filter, const FilteredFeature& feature) {
    const std::optional<FilterShape>& left = filter.operands.front().geometry;
    const std::optional<FilterShape>& right = filter.operands.back().geometry;
    if (left && right) {
        return truth_of(left->intersects(*right));
    }
    if (feature.geometry.index() == 0) {
        return Truth::unknown;
    }
    const std::optional<FilterShape>& shape = left ? left : right;
    return truth_of(!shape || shape->intersects(feature.geometry));
}

Truth evaluate(const FilterExpression& filter, const FilteredFeature& feature);

/// `decisive` is the answer of one part that decides the whole: no for AND, and yes for OR.
Truth evaluate_parts(const FilterExpression& filter, const FilteredFeature& feature, Truth decisive) {
    Truth whole = truth_of(decisive == Truth::no);
    for (const FilterExpression& part : filter.parts) {
        const Truth answer = evaluate(part, feature);
        if (answer == decisive) {
            return answer;
        }
        if (answer == Truth::unknown) {
            whole = answer;
        }
    }
    return whole;
}

Truth evaluate(const FilterExpression& filter, const FilteredFeature& feature) {
    switch (filter.kind) {
        case FilterExpression::all_of: return evaluate_parts(filter, feature, Truth::no);
        case FilterExpression::any_of: return evaluate_parts(filter, feature, Truth::yes);
        case FilterExpression::negation: {
            const Truth inner = evaluate(filter.parts.front(), feature);
            return inner == Truth::unknown ? inner : truth_of(inner == Truth::no);
        }
        case FilterExpression::like: return evaluate_like(filter, feature);
        case FilterExpression::is_null: return truth_of(is_null_operand(filter.operands.front(), feature));
        case FilterExpression::intersects: return evaluate_intersects(filter, feature);
        default: return evaluate_comparison(filter, feature);
    }
}

}  // namespace

bool passes_filter(const FilterExpression& filter, const FilteredFeature& feature) {
    return evaluate(filter, feature) == Truth::yes;
}

}  // namespace didban::layers
