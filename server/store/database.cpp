#include "store/database.hpp"

namespace didban::store {

void Query::bind_value(const Value& value) {
    std::visit(
        [this]<typename T>(const T& held) {
            if constexpr (std::is_same_v<T, std::monostate>) {
                bind(std::nullopt);
            } else if constexpr (std::is_same_v<T, Time>) {
                bind(to_rfc3339(held));
            } else {
                bind(held);
            }
        },
        value);
}

}  // namespace didban::store
