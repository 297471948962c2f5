#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace didban::dispatch {

/// A unit that can fill a place in the response, and what it would cost.
struct Bid {
    std::size_t unit = 0;
    /// The cost is between 0 and most_cost.
    std::int64_t cost = 0;
};

inline constexpr std::int64_t most_cost = std::int64_t{1} << 36;

/// Gives each place at most one of its bidders, and each unit at most one place. It fills as many places as
/// can be filled, earlier ones first where units are short, and among such choices has the least total cost.
std::vector<std::optional<std::size_t>> match(const std::vector<std::vector<Bid>>& places);

}  // namespace didban::dispatch
