#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "util/time.hpp"

namespace didban {

/// The value of one property. std::monostate stands for null.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string, Time>;

/// Named values in the order that they are shown.
using Properties = std::vector<std::pair<std::string, Value>>;

inline bool is_null(const Value& value) {
    return value.index() == 0;
}

template <typename T>
Value value_or_null(const std::optional<T>& value) {
    return value ? Value(*value) : Value();
}

inline Value text_or_null(std::string_view text) {
    return text.empty() ? Value() : Value(std::string(text));
}

/// Returns the value with this name, or null if there is none.
const Value& lookup(const Properties& properties, std::string_view name);

void assign(Properties& properties, std::string_view name, Value value);

/// Returns the value as text, which is empty for null.
std::string to_text(const Value& value);

}  // namespace didban
