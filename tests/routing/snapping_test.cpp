#include <gtest/gtest.h>

#include <random>

#include "geo/geodesy.hpp"
#include "grid_town.hpp"

namespace didban::test {
namespace {

using namespace routing;

TEST(Snapping, FindsTheSameRoadAsLookingAtEveryRoad) {
    std::mt19937 random(1403);
    std::uniform_real_distribution<double> across(0, 15);
    RoadMap map;
    for (std::uint32_t node = 0; node < 12; ++node) {
        map.nodes.push_back(grid_point(across(random), across(random)));
        map.segments.push_back({node, (node + 1) % 12, 0, 11});
    }
    const RoadGraph roads(map);
    const MultiPolygon outline = [&] {
        Line ring = map.nodes;
        ring.push_back(ring.front());
        return MultiPolygon{{ring}};
    }();
    for (int trial = 0; trial < 3000; ++trial) {
        const Position point = grid_point(across(random), across(random));
        const double nearest_m = distance_to_edge_m(outline, point);
        const std::optional<Snap> snap = roads.snap(point, End::goal);
        ASSERT_NEAR(snap ? snap->gap_m : RoadGraph::farthest_snap_m,
                    std::min(nearest_m, RoadGraph::farthest_snap_m), 0.1 + nearest_m / 100);
    }
}

}  // namespace
}  // namespace didban::test
