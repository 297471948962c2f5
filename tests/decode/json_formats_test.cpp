#include "decode/decoding.hpp"
#include "decode/json/osmand.hpp"

namespace didban::test {
namespace {

using namespace decode;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST(Status, ReadsEveryFormOfACode) {
    for (const char* payload : {R"({"radio":"10-96"})", "10-96", " 10-96\r\n", R"("10-96")", "'10-96'",
                                "۱۰-۹۶", R"({"radio":"۱۰-۹۶"})", R"("\u06f10-96")", "\uFEFF10-96"}) {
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

TEST(Status, OnTheWrongTopicIsStillConfidential) {
    EXPECT_TRUE(decode("avl/u1/position", R"({"radio":"10-99"})").confidential);
    EXPECT_TRUE(decode("avl/u1/position", "10-99").confidential);
    EXPECT_TRUE(decode("avl/u1/status/2", "code 10-99, please send help").confidential);
    EXPECT_FALSE(decode("avl/u1/position", R"({"lat":135.7,"lon":51.4})").confidential);
}

TEST(Position, ReadsEverySpellingOfTimeAndNumber) {
    for (const std::string time :
         {"1751356800", "1751356800000", R"("2025-07-01T11:30:00+03:30")", R"("۲۰۲۵-۰۷-۰۱T۰۸:۰۰:۰۰Z")"}) {
        const Report report =
            only(decode("avl/u1/position",
                        R"({"lat":"35,7","lon":"51.4","speed":-1,"heading":360,"time":)" + time + "}"));
        EXPECT_EQ(report.id, "u1");
        EXPECT_EQ(report.time, utc("2025-07-01T08:00:00Z"));
        EXPECT_EQ(report.position, at(35.7, 51.4));
        EXPECT_EQ(report.speed_kmh, std::nullopt);
        EXPECT_EQ(report.heading, 0);
    }
    EXPECT_FALSE(only(decode("avl/u1/position", R"({"lat":0,"lon":0})")).position);
}

TEST(Position, KeepsTheGoodItemsOfAnArray) {
    const Decoded decoded =
        decode("avl/u1/position", R"([{"lat":1,"lon":2},{"lat":91,"lon":2},{"lat":1},7])");
    EXPECT_EQ(decoded.reports.size(), 1);
    EXPECT_THAT(decoded.problems, ElementsAre("item 2: latitude 91 is outside -90 to 90",
                                              "item 3: lon is missing", "item 4: expected a JSON object"));
}

TEST(Decoder, RefusesPastItsLimits) {
    const std::string fix = R"({"lat":1,"lon":2})";
    EXPECT_THAT(problem(decode("avl/u1/position", std::string(max_message_bytes + 1, ' '))),
                HasSubstr("limit"));
    EXPECT_THAT(problem(decode("avl/u1/position", std::string(40, '[') + "1" + std::string(40, ']'))),
                HasSubstr("nested deeper than 32"));
    EXPECT_THAT(problem(decode("avl/" + std::string(201, 'x') + "/position", fix)),
                HasSubstr("limit is 200"));
    EXPECT_THAT(problem(decode("avl//position", fix)), HasSubstr("level 2"));
    EXPECT_THAT(problem(decode("avl/u1/position/x", fix)), HasSubstr("no format"));
    EXPECT_TRUE(is_ignored(decode("avl/u1/position", "")));
    EXPECT_EQ(decode("avl/u1/nmea", std::string(5000, '$')).problems.size(), max_problems + 1);
}

TEST(OwnTracks, ReadsLocationsAndWillsButNoWaypoint) {
    const Report fix = only(decode(
        "owntracks/ali/phone",
        R"({"_type":"location","lat":35.7,"lon":51.4,"tst":1751356800,"created_at":1751356900,"vel":42,"cog":90,"acc":8})"));
    EXPECT_EQ(fix.id, "phone");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_EQ(fix.speed_kmh, 42);
    EXPECT_EQ(fix.heading, 90);
    EXPECT_EQ(fix.accuracy_m, 8);

    const Report will = only(decode("owntracks/ali/phone", R"({"_type":"lwt","tst":1751356800})"));
    EXPECT_TRUE(will.offline);
    EXPECT_FALSE(will.time);

    EXPECT_EQ(only(decode("owntracks/ali/phone/event", R"({"_type":"transition","lat":1,"lon":2})")).position,
              at(1, 2));
    EXPECT_THAT(problem(decode("owntracks/ali/phone", R"({"_type":"Location"})")), HasSubstr("'Location'"));
    EXPECT_TRUE(is_ignored(decode("owntracks/ali/phone", R"({"_type":"waypoint","lat":1,"lon":2})")));
    EXPECT_THAT(problem(decode("owntracks/ali/phone", R"({"_type":"encrypted"})")),
                HasSubstr("encryption key"));
    EXPECT_THAT(problem(decode("owntracks/ali/phone", R"({"lat":1,"lon":2})")),
                HasSubstr("_type is missing"));
}

TEST(Teltonika, ReadsNumbersAsTextAndKnowsNoFix) {
    const auto record = [](const std::string& members) {
        return only(decode("teltonika/356000000000001/data",
                           R"({"state":{"reported":{"ts":1751356800000,)" + members + "}}}"));
    };
    const Report fix =
        record(R"("latlng":"35.700000,51.400000","sp":"42","ang":90,"alt":"1190","sat":9,"69":1)");
    EXPECT_EQ(fix.id, "356000000000001");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_EQ(fix.speed_kmh, 42);
    EXPECT_EQ(fix.altitude_m, 1190);
    for (const char* members : {R"("latlng":"0.000000,0.000000")", R"("latlng":"0,0")", R"("239":1)",
                                R"("latlng":"35.7,51.4","sat":"0")", R"("latlng":"35.7,51.4","69":2)"}) {
        EXPECT_FALSE(record(members).position) << members;
    }
    EXPECT_THAT(problem(decode("teltonika/1/data", R"({"state":{"reported":{"latlng":"35,7,51,4"}}})")),
                HasSubstr("latlng is '35,7,51,4'"));
}

TEST(Traccar, TakesTheUniqueIdTheFixTimeAndKnots) {
    const auto forwarded = [](const std::string& valid) {
        return decode("positions",
                      R"({"device":{"id":4,"uniqueId":"007"},"position":{"deviceId":4,"latitude":35.7,
            "longitude":51.4,"speed":10,"course":90,"accuracy":0,"fixTime":"2025-07-01T08:00:00.000+00:00",
            "serverTime":"2025-07-01T09:00:00Z","valid":)" +
                          valid + "}}");
    };
    const Report fix = only(forwarded("true"));
    EXPECT_EQ(fix.id, "007");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_DOUBLE_EQ(*fix.speed_kmh, 18.52);
    EXPECT_FALSE(fix.accuracy_m);
    EXPECT_EQ(forwarded("true").sender, "");
    EXPECT_FALSE(only(forwarded("false")).position);
    EXPECT_THAT(problem(decode("positions", R"({"position":{}})")), HasSubstr("/device/uniqueId"));
}

TEST(Gpsd, ReadsTpvAlone) {
    const Report fix = only(decode(
        "avl/u1/gpsd", R"({"class":"TPV","mode":3,"status":8,"lat":35.7,"lon":51.4,"speed":20,"track":9})"));
    EXPECT_EQ(fix.speed_kmh, 72);
    EXPECT_EQ(fix.heading, 9);
    EXPECT_EQ(fix.doubt, Doubt::simulated);
    EXPECT_FALSE(fix.time);
    EXPECT_FALSE(only(decode("avl/u1/gpsd", R"({"class":"TPV","mode":1,"lat":35.7,"lon":51.4})")).position);
    EXPECT_TRUE(is_ignored(decode("avl/u1/gpsd", R"({"class":"SKY"})")));
}

TEST(OsmAnd, ReadsAQueryOrAForm) {
    const QueryPairs query{{"id", "phone"}, {"lat", "35.7"},  {"lon", "51.4"}, {"timestamp", "1751356800"},
                           {"speed", "20"}, {"bearing", "90"}};
    for (const Decoded& decoded :
         {decode_osmand(query, "", ""),
          decode_osmand(
              {}, "application/x-www-form-urlencoded",
              "deviceid=phone&location=35.7%2C51.4&timestamp=2025-07-01T11:30:00+03:30&speed=20&heading=90"),
          decode_osmand({{"id", "phone"}}, "",
                        "lat=35.7&lon=51.4&timestamp=2025-07-01+08:00:00&speed=20&bearing=90")}) {
        const Report fix = only(decoded);
        EXPECT_EQ(decoded.sender, "phone");
        EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
        EXPECT_EQ(fix.position, at(35.7, 51.4));
        EXPECT_DOUBLE_EQ(*fix.speed_kmh, 37.04);
        EXPECT_EQ(fix.heading, 90);
    }
    EXPECT_EQ(only(decode_osmand(query, "", "", {kmh_per_unit("m/s")})).speed_kmh, 72);
    EXPECT_EQ(only(decode_osmand(query, "", "speed_unit=m/s")).speed_kmh, 72);
    EXPECT_FALSE(only(decode_osmand(query, "", "valid=false")).position);
    EXPECT_FALSE(only(decode_osmand({{"id", "phone"}}, "", "")).position);
    EXPECT_THAT(problem(decode_osmand({}, "", "lat=1&lon=2")), HasSubstr("id is missing"));
    EXPECT_THAT(problem(decode_osmand({}, "", "id=a&lat={0}&lon=2")), HasSubstr("lat is '{0}'"));
    EXPECT_THAT(problem(decode_osmand({}, "", "id=a%")), HasSubstr("broken % escape"));
}

TEST(OsmAnd, ReadsTraccarClientJson) {
    const Report fix =
        only(decode_osmand({}, "application/json; charset=utf-8", R"({"device_id":"phone","location":
        {"timestamp":"2025-07-01T08:00:00.000Z","mock":true,
         "coords":{"latitude":35.7,"longitude":51.4,"speed":20,"heading":-1,"accuracy":4}}})"));
    EXPECT_EQ(fix.id, "phone");
    EXPECT_EQ(fix.speed_kmh, 72);
    EXPECT_FALSE(fix.heading);
    EXPECT_EQ(fix.doubt, Doubt::simulated);
    EXPECT_FALSE(only(decode_osmand({}, "application/json", R"({"device_id":"a","location":{}})")).position);
    EXPECT_THAT(problem(decode_osmand({}, "application/json", "id=a")), HasSubstr("not valid JSON"));
}

}  // namespace
}  // namespace didban::test
