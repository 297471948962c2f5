#pragma once

#include <vector>

#include "geo/position.hpp"

namespace didban::routing {

struct Square {
    int row = 0;
    int column = 0;

    auto operator<=>(const Square&) const = default;
};

/// A group of 2^level by 2^level squares. Its row and column count groups of that size.
struct Block {
    int level = 0;
    Square place;

    Block parent() const { return {level + 1, {place.row >> 1, place.column >> 1}}; }

    auto operator<=>(const Block&) const = default;
};

/// A grid of latitude and longitude. Its cells are square in the middle of Iran. In the far north and south,
/// their width differs by up to a tenth.
struct Grid {
    double side_m = 0;

    Square square_of(Position point) const;
    Position middle(Square square) const { return corner(square.row + 0.5, square.column + 0.5); }

    Box box_of(Block block) const;

    /// Returns the area that the blocks make up together.
    MultiPolygon outline(std::vector<Block> blocks) const;

private:
    Position corner(double row, double column) const;
};

}  // namespace didban::routing
