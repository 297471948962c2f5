#include <rapidcheck.h>

#include "geo/geodesy.hpp"
#include "geo/json_coordinates.hpp"
#include "geo/projection.hpp"
#include "support/support.hpp"
#include "util/csv.hpp"
#include "util/json_writer.hpp"

namespace didban::test {
namespace {

TEST(JsonWriter, KeepsRealsRealAndTextText) {
    EXPECT_EQ(
        to_json(
            {{"a", 0.0}, {"b", -0.05}, {"c", 35.7000001}, {"d", 1e21}, {"e", NAN}, {"f", std::int64_t{7}}}),
        R"({"a":0.0,"b":-0.05,"c":35.7000001,"d":1e+21,"e":null,"f":7})");
    EXPECT_EQ(to_json({{"\"",
                        "\\\n\xff"
                        "ک"}}),
              R"({"\"":"\\\u000a\ufffdک"})");
    std::string text;
    JsonWriter json(text);
    write_coordinates(json, at(-0.0000001, 180));
    EXPECT_EQ(text, "[180.0,-0.0000001]");
}

TEST(Time, IsWrittenAndReadAgain) {
    EXPECT_TRUE(rc::check([] {
        const Time time = from_epoch_ms(
            *rc::gen::resize(100, rc::gen::inRange(epoch_ms(earliest_time), epoch_ms(latest_time))));
        RC_ASSERT(parse_rfc3339(to_rfc3339(time)) == time);
    }));
    EXPECT_EQ(parse_rfc3339("2025-07-01T11:30:00.123456789+03:30"), from_epoch_ms(1'751'356'800'123));
    EXPECT_FALSE(parse_rfc3339("2025-02-29T00:00:00Z"));
}

TEST(Csv, CountsLinesInsideQuotes) {
    CsvReader reader("a,\"b\"\"\n\"\r\nc\n\"open");
    std::vector<std::string> cells;
    reader.next(cells);
    EXPECT_THAT(cells, testing::ElementsAre("a", "b\"\n"));
    reader.next(cells);
    EXPECT_EQ(reader.line(), 3);
    EXPECT_EQ(refusal([&] { reader.next(cells); }), "line 4: a quote is opened and never closed");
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
