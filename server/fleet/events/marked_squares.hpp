#pragma once

#include <bitset>
#include <cstdint>

#include "geo/position.hpp"

namespace didban::fleet {

/// Marks the squares of a grid, each about 350 m wide, that small geofences touch. Most fixes are in none,
/// and so need no search of their tree. Distant squares may share a mark.
class MarkedSquares {
public:
    /// Returns false, and marks nothing, if the box is large.
    bool mark(const Box& box) {
        const std::int64_t south = square_of(box.south.e7);
        const std::int64_t north = square_of(box.north.e7);
        const std::int64_t west = square_of(box.west.e7);
        const std::int64_t east = square_of(box.east.e7);
        if (east < west || (north - south + 1) * (east - west + 1) > most_squares_a_box) {
            return false;
        }
        for (std::int64_t row = south; row <= north; ++row) {
            for (std::int64_t column = west; column <= east; ++column) {
                marks_.set(place_of(row, column));
            }
        }
        return true;
    }

    bool is_marked(Position point) const {
        return marks_[place_of(square_of(point.lat.e7), square_of(point.lon.e7))];
    }

private:
    static constexpr std::int64_t most_squares_a_box = 100;
    static constexpr std::size_t places = std::size_t{1} << 20;

    static std::int64_t square_of(std::int32_t e7) { return e7 >> 15; }
    static std::size_t place_of(std::int64_t row, std::int64_t column) {
        return static_cast<std::size_t>(row * 7919 + column) % places;
    }

    std::bitset<places> marks_;
};

}  // namespace didban::fleet
