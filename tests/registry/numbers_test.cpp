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

TEST(Numbers, AUnitIsReadHoweverItIsWritten) {
    for (const char* heading : {"دبی (لیتر/ثانیه)", "دبی [L / s]", "دبی لیتر در ثانیه", "flow_l_s",
                                "دبی (بر حسب لیتر بر ثانیه)", "flow (approx. litres per second)"}) {
        EXPECT_EQ(quantity("15", "flow_lpm", heading), 900) << heading;
    }
    EXPECT_EQ(quantity("54", "flow_lpm", "flow (m³/h)"), 900);
    EXPECT_EQ(quantity("45", "pressure_bar", "فشار (متر)"), 4.41);
    EXPECT_EQ(quantity("45", "pressure_bar", "pressure (static)"), 45);
    EXPECT_EQ(quantity("12", "water_l", "ظرفیت آب (تن)"), 12000);
    EXPECT_EQ(quantity("۴ هزار لیتر", "water_l"), 4000);
    EXPECT_EQ(quantity("15 لیتر/ثانیه", "flow_lpm", "flow (gpm)"), 900);
}

TEST(Numbers, AnUnknownUnitIsNeverTakenForTheUsualOne) {
    for (const char* heading :
         {"دبی (لیتر بر روز)", "flow (cfs)", "دبی (اینچ)", "flow m3/day", "flow (1000 gal/day)"}) {
        EXPECT_THAT(refusal([&] { quantity("15", "flow_lpm", heading); }), HasSubstr("not known")) << heading;
    }
    EXPECT_THAT(refusal([] { quantity("4 million l", "water_l"); }), HasSubstr("not a number"));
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
