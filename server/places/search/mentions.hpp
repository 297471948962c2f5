#pragma once

#include "places/result.hpp"
#include "places/search/address.hpp"

namespace didban::places {

/// A place that some words of the address may name.
struct Mention {
    const Place* place = nullptr;
    /// How much of the address it explains, and how well. A common name that fits exactly is worth about 1.
    float value = 0;
    /// How well the words fit the place's name and type, from 0 to 1.
    float fit = 0;
    /// The words from `first` up to `end`.
    std::uint8_t first = 0;
    std::uint8_t end = 0;
    Spelling spelling = Spelling::exact;
    /// The word of relation and the type of place that were said with the name, or Role::name for none.
    Role relation = Role::name;
    Role type = Role::name;

    bool overlaps(const Mention& other) const { return first < other.end && other.first < end; }
};

/// Finds every place that each run of words may name.
std::vector<Mention> find_mentions(const Address& address, const Indexes& indexes);

}  // namespace didban::places
