#pragma once

#include <cstddef>

namespace didban {

/// Starts to load the object into the processor's cache, and returns at once.
template <typename Object>
void prefetch(const Object& object) {
    constexpr std::size_t cache_line_bytes = 64;
    const auto* first = reinterpret_cast<const char*>(&object);
    for (std::size_t offset = 0; offset < sizeof(Object); offset += cache_line_bytes) {
        __builtin_prefetch(first + offset);
    }
    __builtin_prefetch(first + sizeof(Object) - 1);
}

}  // namespace didban
