#include <gtest/gtest.h>

#include <random>

#include "geo/geodesy.hpp"
#include "grid_town.hpp"
#include "routing/closures/shapes.hpp"

namespace didban::test {
namespace {

using namespace routing;

constexpr double row_m = 110.95;
constexpr double column_m = 90.5;

class Closures : public testing::Test {
protected:
    Journey drive(Position from, Position to, const ClosureShape& shape) const {
        return journey_to(to, {from}, &roads, rules_with(roads, shape));
    }

    static auto named(const std::string& wanted) {
        return [wanted](const std::string& name) { return name == wanted; };
    }

    const RoadGraph roads{grid_streets(30, 30)};
};

TEST_F(Closures, AClosedStreetIsAvoidedAndMayStillBeCrossed) {
    const ClosureShape street = street_named(roads, named("Row 5"), [](Position) { return true; });
    EXPECT_NEAR(closed_metres(roads, street), 29 * column_m, 10);
    EXPECT_NEAR(drive(grid_point(4.5, 2), grid_point(5.5, 2), street).metres, row_m, 1);
    const Journey along = drive(grid_point(5.1, 2), grid_point(5.1, 8), street);
    EXPECT_NEAR(along.metres, 6 * column_m + 1.8 * row_m, 3);
    EXPECT_EQ(along.blocked_m, 0);
}

TEST_F(Closures, APointClosesTheStreetBetweenTwoJunctions) {
    const MappedStreet block = block_at(roads, grid_point(5.02, 3.5));
    EXPECT_EQ(block.name, "Row 5");
    EXPECT_NEAR(closed_metres(roads, block.shape), column_m, 1);
    EXPECT_THROW(block_at(roads, grid_point(-2, 3)), InputError);
}

TEST_F(Closures, ADrawnLineMayBeALittleOffAndALittleTooLong) {
    const ClosureShape drawn = drawn_street({{grid_point(5.08, 2.95), grid_point(4.95, 5.06)}});
    EXPECT_NEAR(closed_metres(roads, drawn), 2 * column_m, 2);
}

TEST_F(Closures, ALineAcrossAStreetIsARoadBlock) {
    const ClosureShape block = drawn_street({{grid_point(4.8, 3.5), grid_point(5.2, 3.5)}});
    EXPECT_NEAR(drive(grid_point(5, 3.2), grid_point(5, 3.8), block).metres, 1.4 * column_m + 2 * row_m, 2);
    EXPECT_NEAR(drive(grid_point(5, 2.5), grid_point(5, 3.4), block).metres, 0.9 * column_m, 1);
}

TEST_F(Closures, APartOfANamedStreetCanBeClosed) {
    const auto is_near = [](Position point) { return rough_distance_m(point, grid_point(20, 9)) <= 200; };
    EXPECT_NEAR(closed_metres(roads, street_named(roads, named("Row 20"), is_near)), 400, 30);
    EXPECT_THROW(street_named(roads, named("Row 2"), is_near), InputError);
}

TEST_F(Closures, NoRouteBetweenOutsidePointsEntersAnArea) {
    const ClosureShape area = grid_area(10.3, 8.6, 17.5, 21.2);
    const Box inside = bounds_of(area);
    std::minstd_rand random(1403);
    const auto outside = [&] {
        while (true) {
            const Position point =
                grid_point(static_cast<double>(random() % 30), static_cast<double>(random() % 290) / 10);
            if (!inside.contains(point)) {
                return point;
            }
        }
    };
    for (int trial = 0; trial < 100; ++trial) {
        const Journey journey = drive(outside(), outside(), area);
        ASSERT_TRUE(journey.by_road);
        ASSERT_FALSE(crosses(inside, journey.line));
    }
}

TEST_F(Closures, APlaceInsideAClosureIsReachedOnFootFromItsEdge) {
    const Journey journey = drive(grid_point(0, 10), grid_point(11, 10), grid_area(9.5, 5.5, 20.5, 15.5));
    EXPECT_TRUE(journey.by_road);
    EXPECT_NEAR(journey.blocked_m, 1.5 * row_m, 2);
    EXPECT_NEAR(journey.seconds, 30 + 9.5 * row_m * 3.6 / 30 + 1.5 * row_m * 3.6 / 6, 2);
}

TEST_F(Closures, AUnitThatIsShutInHasNoRouteAndComesLast) {
    const TravelRules rules =
        rules_with(roads, drawn_street({{grid_point(2.5, -1), grid_point(2.5, 2.5), grid_point(-1, 2.5)}}));
    const Position place = grid_point(4, 4);
    Journeys journeys(&roads, rules, place, roads.snap(place, End::goal));
    EXPECT_TRUE(journeys.journey({grid_point(1, 1)}).lacks_route);
    EXPECT_GT(journeys.rank_seconds({grid_point(1, 1)}, 1e7),
              journeys.rank_seconds({grid_point(29, 29)}, 1e7));
}

TEST(SizeLimits, ACrewWalksIntoAnAlleyThatItsVehicleDoesNotFit) {
    RoadMap map = grid_streets(3, 3);
    map.nodes.insert(map.nodes.end(), {grid_point(-0.2, 0), grid_point(-1, 0)});
    map.limits.push_back({static_cast<std::uint32_t>(map.segments.size()), {.width_cm = 200}});
    map.segments.push_back(
        {0, 9, 0, 11, RoadMap::Segment::forward | RoadMap::Segment::backward | RoadMap::Segment::limited});
    map.segments.push_back({9, 10, 0, 11});
    const RoadGraph roads(map);
    const auto drive = [&](VehicleSize size) {
        return journey_to(grid_point(-0.9, 0), {.position = grid_point(2, 0), .size = size}, &roads, {});
    };
    EXPECT_EQ(drive(light_vehicle).blocked_m, 0);
    EXPECT_NEAR(drive(heavy_vehicle).blocked_m, 0.2 * row_m, 1);
    EXPECT_GT(drive(heavy_vehicle).seconds, drive(light_vehicle).seconds + 5);
    EXPECT_EQ(roads.size_class(light_vehicle), VehicleSize());
}

}  // namespace
}  // namespace didban::test
