#pragma once

#include "places/search/spots.hpp"

namespace didban::places {

/// Looks for the address's house number on the street of a spot. A number that is not mapped is placed
/// between its neighbours on the same side, if they are close together. `mentions` are all those of the
/// address, because the street may come from the map and its houses from the operator.
std::optional<Spot> find_house(const Spot& on_street, const Reading& reading, const Address& address,
                               const std::vector<Mention>& mentions);

}  // namespace didban::places
