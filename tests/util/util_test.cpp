#include <rapidcheck.h>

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

}  // namespace
}  // namespace didban::test
