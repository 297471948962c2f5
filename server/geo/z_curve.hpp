#pragma once

#include "geo/position.hpp"

namespace didban {

/// Orders boxes along a Z curve. Neighbours then follow each other, so the pages of a spatial index that they
/// change stay in memory.
inline bool is_before_on_z_curve(const Box& left, const Box& right) {
    const auto lat_bits = static_cast<std::uint32_t>(left.south.e7 ^ right.south.e7);
    const auto lon_bits = static_cast<std::uint32_t>(left.west.e7 ^ right.west.e7);
    const bool longitude_differs_more = lat_bits < lon_bits && lat_bits < (lat_bits ^ lon_bits);
    if (longitude_differs_more) {
        return static_cast<std::uint32_t>(left.west.e7) < static_cast<std::uint32_t>(right.west.e7);
    }
    return static_cast<std::uint32_t>(left.south.e7) < static_cast<std::uint32_t>(right.south.e7);
}

}  // namespace didban
