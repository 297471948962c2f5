#include "decode/decoding.hpp"

namespace didban::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST(Status, ReadsEveryFormOfACode) {
    for (const char* payload : {R"({"radio":"10-96"})", "10-96", " 10-96\r\n", R"("10-96")", "'10-96'",
                                "۱۰-۹۶", R"({"radio":"۱۰-۹۶"})", R"("\u06f10-96")",
                                "\xEF\xBB\xBF"
                                "10-96"}) {
        const Decoded decoded = decode("avl/u1/status", payload);
        EXPECT_EQ(only(decoded).status->code, "10-96") << payload;
        EXPECT_EQ(decoded.sender, "u1");
        EXPECT_TRUE(decoded.confidential);
    }
    EXPECT_EQ(only(decode("avl/u1/status", R"({"radio":999})")).status->code, "999");
    EXPECT_EQ(only(decode("avl/u1/status", "999")).status->code, "999");
}

TEST(Status, ReadsTimeAndCrew) {
    for (const std::string crew : {R"(["004221301","004221302"])", R"("004221301, 004221302")",
                                   R"("۰۰۴۲۲۱۳۰۱،004221302;")", R"("004221301 004221302")"}) {
        const Report report =
            only(decode("avl/u1/status", R"({"status":"en_route","time":1751356800,"crew":)" + crew + "}"));
        EXPECT_EQ(report.status->code, "en_route");
        EXPECT_EQ(report.time, utc("2025-07-01T08:00:00Z"));
        EXPECT_THAT(*report.status->crew, ElementsAre("004221301", "004221302")) << crew;
    }
    EXPECT_THAT(*only(decode("avl/u1/status", R"({"crew":[]})")).status->crew, ElementsAre());
    EXPECT_FALSE(only(decode("avl/u1/status", R"({"radio":"10-8","crew":null})")).status->crew);
}

TEST(Status, KeepsBothARadioCodeAndAStatus) {
    const Decoded decoded = decode("avl/u1/status", R"({"status":"on_scene","radio":"10-33"})");
    ASSERT_EQ(decoded.reports.size(), 2);
    EXPECT_EQ(decoded.reports[0].status->code, "10-33");
    EXPECT_EQ(decoded.reports[1].status->code, "on_scene");
}

TEST(Status, ProblemsNeverQuoteThePayload) {
    for (const char* payload : {R"({"radio":"10-99")", R"({"radio":["10-99"]})",
                                R"({"radio":"10-8","time":"10-99"})", R"({"time":["10-99"]})",
                                R"({"crew":{"10-99":1}})", R"({"10-99":1})", R"(["10-99"])", "10-99\xff"}) {
        const Decoded decoded = decode("avl/u1/status", payload);
        EXPECT_THAT(problem(decoded), Not(HasSubstr("99"))) << payload;
        EXPECT_TRUE(decoded.confidential);
    }
}

}  // namespace
}  // namespace didban::test
