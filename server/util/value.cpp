#include "util/value.hpp"

#include <fmt/core.h>

namespace didban {

const Value& lookup(const Properties& properties, std::string_view name) {
    static const Value null;
    for (const auto& [key, value] : properties) {
        if (key == name) {
            return value;
        }
    }
    return null;
}

void assign(Properties& properties, std::string_view name, Value value) {
    for (auto& [key, held] : properties) {
        if (key == name) {
            held = std::move(value);
            return;
        }
    }
    properties.emplace_back(name, std::move(value));
}

std::string to_text(const Value& value) {
    return std::visit(
        []<typename T>(const T& held) -> std::string {
            if constexpr (std::is_same_v<T, std::monostate>) {
                return {};
            } else if constexpr (std::is_same_v<T, Time>) {
                return to_rfc3339(held);
            } else {
                return fmt::format("{}", held);
            }
        },
        value);
}

}  // namespace didban
