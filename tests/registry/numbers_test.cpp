#include "registry/numbers.hpp"

#include "support/support.hpp"

namespace didban::test {
namespace {

using namespace registry;

using testing::HasSubstr;

double quantity(const char* typed, const char* field, const char* heading = "") {
    return parse_quantity(std::string(typed), field, heading);
}

TEST(Numbers, SeparatorsAreReadOrNamedAsAmbiguous) {
    for (const char* typed :
         {"4000", "4,000", "4.000", "4 000", "۴٬۰۰۰", "4,000.0", "4.000,0", "4e3", "4000 لیتر", "4 m3"}) {
        EXPECT_EQ(quantity(typed, "water_l"), 4000) << typed;
    }
    for (const char* typed : {"4.25", "4,25", "۴٫۲۵", "۴/۲۵", "4,250", "4.25 bar"}) {
        EXPECT_EQ(quantity(typed, "pressure_bar"), 4.25) << typed;
    }
    EXPECT_THAT(refusal([] { quantity("25,500", "flow_lpm"); }), HasSubstr("could be 25.5 or 25500"));
    for (const char* typed : {"1,2,3", "12 apples", "1/2/3", "nan"}) {
        EXPECT_THAT(refusal([&] { quantity(typed, "flow_lpm"); }), HasSubstr("not a number"));
    }
}

TEST(Numbers, AHeadingMayNameTheUnit) {
    EXPECT_EQ(quantity("1000", "flow_lpm", "HYDRANT_GPM"), 3785.41);
    EXPECT_EQ(quantity("15", "flow_lpm", "دبی (لیتر بر ثانیه)"), 900);
    EXPECT_EQ(quantity("20", "speed", "speed (m/s)"), 72);
}

TEST(Numbers, DegreesMinutesAndSeconds) {
    for (const char* typed :
         {"35,7", "35°42'00\"N", "N 35 42", "۳۵° ۴۲′ ۰″", "35:42:00.0", "35 درجه 42 دقیقه شمالی", "۳۵/۷"}) {
        EXPECT_NEAR(parse_degrees(std::string(typed), "NS"), 35.7, 1e-9) << typed;
    }
    EXPECT_EQ(parse_degrees(std::string("0°30'W"), "EW"), -0.5);
    for (const char* typed : {"51°24'E", "35 61 00", "35.5 30", "north"}) {
        EXPECT_THAT(refusal([&] { parse_degrees(std::string(typed), "NS"); }), HasSubstr("not a latitude"));
    }
}

}  // namespace
}  // namespace didban::test
