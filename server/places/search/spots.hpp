#pragma once

#include "places/search/readings.hpp"

namespace didban::places {

/// Where a reading puts the address.
struct Spot {
    std::string name;
    Kind kind = Kind::street;
    Position position;
    double radius_m = 0;
    /// The street or other place that the address is on.
    const Mention* host = nullptr;
    /// Multiplies the reading's score. It is below 1 for a second guess.
    double share = 1;
    /// The word that was found as a house number.
    std::optional<std::size_t> house;
    /// Whether «ابتدای» or «انتهای» chose the position.
    bool is_at_an_end = false;
    /// The places that were said to be beside the host, but are not.
    std::vector<const Mention*> apart;
};

/// Applies the words of relation to the places of a reading. Returns the likeliest spot, and then any others
/// that the words allow. The spots point into the reading.
std::vector<Spot> find_spots(const Reading& reading, const Address& address);

}  // namespace didban::places
