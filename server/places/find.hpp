#pragma once

#include "places/index/index.hpp"
#include "places/result.hpp"

namespace didban::places {

/// Room for a long shared link.
inline constexpr std::size_t most_query_bytes = 2000;
inline constexpr std::size_t usual_result_limit = 10;
inline constexpr std::size_t largest_result_limit = 50;

struct Query {
    std::string text;
    /// The middle of the area in view, which is preferred.
    std::optional<Position> view;
    std::size_t limit = usual_result_limit;
};

/// Finds whatever a caller gives: an address, a name, an asset's code, coordinates or a shared link. The best
/// result is first. Throws InputError for a text that is empty, too long or not UTF-8, and for a link or
/// coordinates that give no place.
std::vector<Result> find_places(const Indexes& indexes, const Query& query);

}  // namespace didban::places
