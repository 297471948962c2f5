#pragma once

#include <optional>
#include <vector>

#include "routing/squares.hpp"

namespace didban::routing {

class RoadGraph;

/// The metres of street in each square of a road map, and in ever larger blocks of squares. With it, coverage
/// can count and draw the streets that no unit reaches without reading them.
class StreetSquares {
public:
    static constexpr Grid grid{200};
    /// The blocks of this level are larger than the Earth, so the four that meet at 0,0 hold every street.
    static constexpr int top_level = 17;

    explicit StreetSquares(const RoadGraph& roads);

    /// Returns the number of equal pieces that a segment is cut into. Each counts in the square of its
    /// middle.
    static int pieces_of(double segment_m) { return 1 + static_cast<int>(segment_m / (grid.side_m / 4)); }

    /// Returns nothing for a block that has no street.
    std::optional<double> metres_in(Block block) const;

    /// Returns how many blocks of the level have a street and touch the box.
    std::size_t count(int level, const std::optional<Box>& box) const;

private:
    struct Entry {
        Square place;
        double metres = 0;
    };

    /// Sorts the entries, and adds up those of the same place.
    static void merge(std::vector<Entry>& entries);

    std::vector<std::vector<Entry>> levels_;
};

}  // namespace didban::routing
