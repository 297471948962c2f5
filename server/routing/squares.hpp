#pragma once

#include <vector>

#include "geo/position.hpp"

namespace didban::routing {

struct Square {
    int row = 0;
    int column = 0;

    auto operator<=>(const Square&) const = default;
};

/// A grid of latitude and longitude. Its cells are square in the middle of Iran. In the far north and south,
/// their width differs by up to a tenth.
struct Grid {
    double side_m = 0;

    Square square_of(Position point) const;
    Position middle(Square square) const { return corner(square.row + 0.5, square.column + 0.5); }

    /// Returns the area that the squares make up together. The squares must be sorted.
    MultiPolygon outline(const std::vector<Square>& squares) const;

private:
    Position corner(double row, double column) const;
};

}  // namespace didban::routing
