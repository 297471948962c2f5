#pragma once

#include "places/index/index.hpp"
#include "places/text/words.hpp"

namespace didban::places {

/// A distance that the caller states, as in «۵۰۰ متر غرب» or «دو کوچه».
struct StatedDistance {
    /// The words from `first` up to `end`.
    std::size_t first = 0;
    std::size_t end = 0;
    double metres = 0;
    /// How far the true distance may be from `metres`.
    double error_m = 0;
    /// The direction that was said with it, or Role::name for none.
    Role direction = Role::name;
};

/// Finds the distances, and changes the roles of their words so that they are not taken for names. The
/// indexes tell a distance from the name of a street, such as «سی متری».
std::vector<StatedDistance> take_distances(std::string_view text, std::vector<Word>& words,
                                           const Indexes& indexes);

}  // namespace didban::places
