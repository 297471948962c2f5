#pragma once

#include "places/search/mentions.hpp"

namespace didban::places {

/// One way to understand an address: places that lie together and are named by different words of it.
struct Reading {
    /// In the order of the words.
    std::vector<Mention> mentions;
    /// A point that is near all of them.
    Position centre;
    double score = 0;
};

/// Returns the best readings, best first. Those near `view` are preferred. `wanted` is the number of results
/// that the caller will show.
std::vector<Reading> find_readings(const std::vector<Mention>& mentions, std::optional<Position> view,
                                   std::size_t wanted);

}  // namespace didban::places
