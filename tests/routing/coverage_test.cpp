#include "routing/coverage.hpp"

#include <gtest/gtest.h>

#include "geo/geodesy.hpp"
#include "grid_town.hpp"

namespace didban::test {
namespace {

using namespace routing;

const std::array<Traveller, 1> one_engine{{{grid_point(25, 25), 60}}};

TEST(Coverage, TheNinetiethPercentileReachesLess) {
    const RoadGraph roads(grid_streets(60, 60));
    const Coverage usual = cover(one_engine, &roads, {}, {});
    ASSERT_EQ(usual.bands.size(), 3);
    EXPECT_GT(usual.bands[0].p90_street_m, 0);
    EXPECT_LT(usual.bands[0].p90_street_m, usual.bands[0].street_m / 2);
    EXPECT_NEAR(usual.bands[0].p90_street_m + usual.bands[1].p90_street_m + usual.bands[2].p90_street_m,
                usual.street_m, 1);
    // This point is 60 + 30 + 93 s away, and the margin is about 100 s.
    EXPECT_TRUE(contains(usual.bands[0].area, grid_point(32, 25)));
    EXPECT_TRUE(
        contains(cover(one_engine, &roads, {}, {}, Percentile::p90).bands[1].area, grid_point(32, 25)));
}

TEST(Coverage, StopsAtAClosure) {
    const RoadGraph roads(grid_streets(60, 60));
    const Coverage closed = cover(one_engine, &roads, {}, rules_with(roads, grid_area(27.5, -1, 28.5, 61)));
    EXPECT_TRUE(contains(closed.bands[0].area, grid_point(23, 25)));
    EXPECT_TRUE(contains(closed.bands[2].area, grid_point(32, 25)));
    EXPECT_NEAR(closed.street_m, cover(one_engine, &roads, {}, {}).street_m, 1);
}

TEST(Coverage, AFarProvinceChangesOnlyTheGap) {
    const RoadGraph town(grid_streets(60, 60));
    RoadMap map = grid_streets(60, 60);
    // Thirty roads of 180 km each pass through more squares than a map can draw.
    for (std::uint32_t road = 0; road < 30; ++road) {
        map.nodes.push_back(grid_point(59 + 40 * road, 2000));
        map.segments.push_back({60 * 60 - 1, static_cast<std::uint32_t>(map.nodes.size() - 1), 0, 11});
    }
    const RoadGraph province(map);
    ASSERT_GT(province.street_squares().count(0, {}), 20'000);
    const Coverage small = cover(one_engine, &town, {}, {});
    const Coverage large = cover(one_engine, &province, {}, {});
    EXPECT_EQ(large.cell_m, 200);
    for (const std::size_t band : {0, 1}) {
        EXPECT_EQ(large.bands[band].area, small.bands[band].area);
    }
    double added_m = 0;
    for (Arc arc = town.map.first_via_arc(); arc < province.map.first_via_arc(); arc += 2) {
        added_m += province.metres(arc);
    }
    EXPECT_NEAR(large.bands[2].street_m, small.bands[2].street_m + added_m, 1);
    EXPECT_TRUE(contains(large.bands[2].area, grid_point(59, 1500)));
    EXPECT_FALSE(contains(large.bands[2].area, grid_point(25, 25)));
}

TEST(Coverage, ABoxCountsOnlyItsOwnSquares) {
    const RoadGraph roads(grid_streets(60, 60));
    const Coverage part = cover(one_engine, &roads, bounds_of(grid_area(24, 24, 26, 26)), {});
    ASSERT_EQ(part.bands.size(), 1);
    EXPECT_EQ(part.bands[0].minutes, 4);
    EXPECT_LT(part.street_m, 8000);
}

}  // namespace
}  // namespace didban::test
