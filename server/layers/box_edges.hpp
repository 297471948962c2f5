#pragma once

#include <array>
#include <optional>
#include <vector>

namespace didban::layers {

/// Returns the west, south, east and north of a box that has four numbers, or six with a height after each
/// corner. Returns nothing for any other count.
inline std::optional<std::array<double, 4>> edges_without_heights(const std::vector<double>& numbers) {
    if (numbers.size() != 4 && numbers.size() != 6) {
        return std::nullopt;
    }
    const std::size_t second_corner = numbers.size() / 2;
    return std::array{numbers[0], numbers[1], numbers[second_corner], numbers[second_corner + 1]};
}

}  // namespace didban::layers
