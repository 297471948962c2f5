#include <gmock/gmock.h>

#include "geo/projection.hpp"
#include "layers/filter/binding.hpp"
#include "layers/filter/evaluation.hpp"
#include "layers/filter/narrowing.hpp"
#include "layers/filter/parser.hpp"
#include "support/test_store.hpp"

namespace didban::test {
namespace {

using namespace layers;
using testing::ElementsAre;
using testing::HasSubstr;

FilterExpression filter_of(std::string_view text) {
    return parse_filter(text, Projection::uris().front());
}

bool passes(std::string_view filter_text, const Geometry& geometry = at(35.7, 51.4)) {
    using enum FieldType;
    const LayerSchema schema{.name = "made_up",
                             .fields = {{"name", text},
                                        {"imei", integer},
                                        {"flow", real},
                                        {"open", boolean},
                                        {"time", time},
                                        {"date", text},
                                        {"نام کوچه", text},
                                        {"empty", real}}};
    const std::vector<Value> shared{std::string("København's 5%"), std::int64_t{9007199254740993}};
    const std::vector<Value> own{
        900.5, true, utc("2026-01-05T21:00:00Z"), std::string("2022-04-16"), std::string("كريم"), Value()};
    FilterExpression filter = filter_of(filter_text);
    bind_filter(filter, schema);
    return passes_filter(filter, {geometry, shared, own});
}

std::string refusal_of(std::string_view filter_text) {
    try {
        passes(filter_text);
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

TEST(Filter, PassesWhatIsTrueAndNotItsNegation) {
    for (const std::string text : {"true",
                                   "name='København''s 5%'",
                                   R"(name = 'København\'s 5%')",
                                   "NAME > 'Kz'",
                                   "name LIKE 'K_b%5\\%'",
                                   "name not like 'k%'",
                                   "CASEI(name) LIKE casei('KØB%')",
                                   "imei <> 9007199254740992",
                                   "flow>9e2",
                                   "flow >= ۹۰۰٫۵",
                                   "-1 < flow",
                                   "flow BETWEEN 900.5 and 901",
                                   "flow NOT IN (1, 2)",
                                   "open = TRUE",
                                   "open in (true)",
                                   "empty IS NULL",
                                   "geometry IS NOT NULL",
                                   "time = DATE('2026-01-06')",
                                   "time > TIMESTAMP('2026-01-05T20:59:59.999Z')",
                                   "time < '1404/10/16 00:31'",
                                   R"("date" = DATE('2022-04-16'))",
                                   "date < TIMESTAMP('2022-04-17T00:00:00Z')",
                                   R"(ACCENTI("نام کوچه") = ACCENTI('کریم'))",
                                   "accenti('Chișinău') = 'Chisinau'",
                                   "false AND false OR true",
                                   "NOT false AND true",
                                   "empty = 1 OR flow > 0",
                                   "NOT (empty = 1 AND flow < 0)"}) {
        EXPECT_TRUE(passes(text)) << text;
        EXPECT_FALSE(passes("NOT (" + text + ")")) << text;
    }
}

TEST(Filter, PassesNeitherAComparisonWithNullNorItsNegation) {
    for (const std::string text : {"empty = 1", "empty <> 1", "empty BETWEEN 1 AND 2", "empty IN (1, 2)",
                                   "empty = 1 AND true", "name = DATE('2022-04-16')"}) {
        EXPECT_FALSE(passes(text)) << text;
        EXPECT_FALSE(passes("NOT (" + text + ")")) << text;
    }
    EXPECT_FALSE(passes("NOT S_INTERSECTS(geometry, POINT(1 1))", Geometry()));
}

TEST(Filter, IntersectsEachKindOfGeometry) {
    const MultiPolygon ring{{{at(0, 0), at(0, 9), at(9, 9), at(9, 0), at(0, 0)},
                             {at(3, 3), at(6, 3), at(6, 6), at(3, 6), at(3, 3)}}};
    EXPECT_TRUE(passes("S_INTERSECTS(geometry, POINT(1 1))", ring));
    EXPECT_FALSE(passes("S_INTERSECTS(geometry, BBOX(4, 4, 5, 5))", ring));
    EXPECT_TRUE(passes("s_intersects(BBOX(4, 4, 0, 5, 6, 100), geometry)", ring));
    EXPECT_TRUE(passes("S_INTERSECTS(geometry, LINESTRING(0 2, 2 0))", Line{at(0, 0), at(2, 2)}));
    EXPECT_TRUE(passes("S_INTERSECTS(geometry, BBOX(51.4, 35.7, 51.4, 35.7))"));
    EXPECT_TRUE(passes("S_INTERSECTS(geometry, GEOMETRYCOLLECTION(POINT(0 0), POINT(51.4 35.7)))"));
    const std::string pacific = "S_INTERSECTS(geometry, BBOX(150, -90, -150, 90))";
    EXPECT_TRUE(passes(pacific, at(0, 170)) && passes(pacific, at(0, -170)));
    EXPECT_FALSE(passes(pacific));
}

TEST(Filter, NamesItsFaultAndThePlace) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"nmae = 'a'", "did you mean 'name'?"},
        {"name = 'نام' flow", "character 14 of the filter is flow"},
        {"name = 'a", "the quote at character 8"},
        {"flow >", "ends where it needs a property or a value"},
        {"", "ends where it needs"},
        {"flow = 'a'", "flow is a number, so it cannot be compared with 'a', which is text"},
        {"flow LIKE '9%'", "here the filter needs text"},
        {"S_INTERSECTS(name, POINT(1 1))", "here the filter needs a geometry"},
        {"S_INTERSECTS(geometry, POLYGON((0 0, 1 1, 1 0)))", "must end where it starts"},
        {"S_INTERSECTS(geometry, BBOX(0, 5, 1, 4))", "least coordinates first"},
        {"S_WITHIN(geometry, POINT(1 1))", "function S_WITHIN is not known"},
        {"time = DATE('2026-02-30')", "no such day"},
        {"name = 'a'; DROP TABLE hydrants", "character 11"},
        {std::string(33, '(') + "true" + std::string(33, ')'), "may nest 32 brackets"},
        {"name = '" + std::string(8192, 'a') + "'", "at most 8192 bytes"}};
    for (const auto& [text, message] : cases) {
        EXPECT_THAT(refusal_of(text), HasSubstr(message));
    }
}

TEST(Filter, NarrowsASelectionOnlyByWhatEveryFeatureMustPass) {
    Selection selection;
    const FilterExpression all = filter_of(
        "code IN ('b', 'a') AND (S_INTERSECTS(geometry, BBOX(51, 35, 52, 36)) AND "
        "time BETWEEN TIMESTAMP('2026-01-05T08:00:00Z') AND TIMESTAMP('2026-01-05T09:00:00Z'))");
    narrow_place_and_codes(all, selection);
    narrow_period(all, "time", selection.period);
    EXPECT_THAT(selection.codes, ElementsAre("a", "b"));
    EXPECT_EQ(selection.box.value().north, Latitude::degrees(36));
    EXPECT_EQ(selection.period, Period(utc("2026-01-05T08:00:00Z"), utc("2026-01-05T09:00:00Z")));

    selection = {};
    const FilterExpression any = filter_of(
        "(code = 'a' OR speed > 5) AND NOT S_INTERSECTS(geometry, POINT(1 1)) AND time <> "
        "DATE('2026-01-05')");
    narrow_place_and_codes(any, selection);
    narrow_period(any, "time", selection.period);
    EXPECT_TRUE(selection.codes.empty() && !selection.box && selection.period == Period());
}

}  // namespace
}  // namespace didban::test
