#pragma once

#include "files/import/identity/neighbours.hpp"
#include "files/import/identity/pairing.hpp"

namespace didban::files {

/// What the user should check after rows were matched.
struct MatchDoubts {
    /// Rows that share their place with other rows or assets, and were paired only by their order.
    std::vector<std::size_t> by_order;
    /// Rows that stay unpaired, though an unpaired asset is close by or has their name or identifier.
    std::vector<Neighbour> lookalikes;
    /// Vehicles that were matched only by a name that counts the rows, in a list of another length.
    std::vector<Neighbour> by_serial_name;
};

/// Pairs the rows with the stored assets that they describe. The place decides first. A name or an identifier
/// only helps where the place leaves doubt, or where there is no place, as for units.
MatchDoubts match_rows(Pairing& pairing, const std::vector<Clue>& clues, bool have_places);

}  // namespace didban::files
