#include "geo/geodesy.hpp"
#include "geo/json_coordinates.hpp"
#include "geo/projection.hpp"
#include "support/support.hpp"
#include "util/json_writer.hpp"

namespace didban::test {
namespace {

TEST(JsonCoordinates, PutTheLongitudeFirstAndKeepEveryDigit) {
    std::string text;
    JsonWriter json(text);
    write_coordinates(json, at(-0.0000001, 180));
    EXPECT_EQ(text, "[180.0,-0.0000001]");
}

TEST(Geodesy, TheRoughDistanceIsWithinAThousandth) {
    for (int direction = 0; direction < 360; direction += 30) {
        EXPECT_NEAR(rough_distance_m(at(35.7, 51.4), travel(at(35.7, 51.4), direction, 20'000)), 20'000, 20);
    }
}

TEST(Geodesy, AHoleIsOutside) {
    const auto square = [](double from, double to) {
        return Line{at(from, from), at(from, to), at(to, to), at(to, from), at(from, from)};
    };
    const MultiPolygon area{{square(0, 0.03), square(0.01, 0.02)}};
    EXPECT_TRUE(contains(area, at(0.005, 0.01)));
    EXPECT_FALSE(contains(area, at(0.015, 0.015)));
    EXPECT_NEAR(distance_to_edge_m(area, at(0.015, 0.011)), 111.3, 0.1);
}

TEST(Projection, GivesUtm) {
    const auto [east, north] =
        Projection("http://www.opengis.net/def/crs/EPSG/0/32639").project(at(35.7, 51.4));
    EXPECT_NEAR(east, 536'187, 1);
    EXPECT_NEAR(north, 3'950'749, 1);
}

}  // namespace
}  // namespace didban::test
