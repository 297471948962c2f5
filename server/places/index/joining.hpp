#pragma once

#include <vector>

#include "places/place.hpp"

namespace didban::places {

/// Joins the pieces that have the same kind and name and lie together, because a map draws one street as many
/// ways. A piece may be a house with no line, which joins the street that it names. A street whose name says
/// that it is a square or a junction becomes one. Pieces with no letter or digit in their name are left out.
std::vector<Place> join_pieces(std::vector<Place> pieces);

/// A piece that holds one house of a street.
Place house_piece(std::string street, std::string number, Position position);

}  // namespace didban::places
