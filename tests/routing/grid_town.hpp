#pragma once

#include <fmt/core.h>

#include "routing/closures/closure.hpp"
#include "routing/journeys.hpp"

namespace didban::test {

/// Returns a point on a grid of 0.001 degree. Rows are 111 m apart, and columns 90 m.
inline Position grid_point(double row, double column) {
    return {Latitude::degrees(35.7 + row / 1000), Longitude::degrees(51.4 + column / 1000)};
}

/// Returns two-way residential streets named "Row 0", "Column 0" and so on, with a junction at every grid
/// point.
inline routing::RoadMap grid_streets(std::uint32_t rows, std::uint32_t columns) {
    constexpr std::uint16_t residential = 11;
    routing::RoadMap map;
    for (std::uint32_t row = 0; row < rows; ++row) {
        map.names.push_back(fmt::format("Row {}", row));
        for (std::uint32_t column = 0; column < columns; ++column) {
            const std::uint32_t node = row * columns + column;
            map.nodes.push_back(grid_point(row, column));
            if (column > 0) {
                map.segments.push_back({node - 1, node, 1 + row, residential});
            }
            if (row > 0) {
                map.segments.push_back({node - columns, node, 1 + rows + column, residential});
            }
        }
    }
    for (std::uint32_t column = 0; column < columns; ++column) {
        map.names.push_back(fmt::format("Column {}", column));
    }
    return map;
}

inline routing::ClosureShape grid_area(double south, double west, double north, double east) {
    return {.area = {{{grid_point(south, west), grid_point(south, east), grid_point(north, east),
                       grid_point(north, west), grid_point(south, west)}}}};
}

inline routing::TravelRules rules_with(const routing::RoadGraph& roads, const routing::ClosureShape& shape) {
    auto closed = std::make_shared<routing::ClosedRoads>();
    routing::close_roads(roads, shape, *closed);
    return {.closed = closed};
}

}  // namespace didban::test
