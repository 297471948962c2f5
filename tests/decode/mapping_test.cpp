#include "decode/decoding.hpp"

namespace didban::test {
namespace {

using namespace decode;

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

Decoder decoder_with(const std::string& settings) {
    return Decoder(parse_mappings("edition = 1402\n[[mapping]]\n" + settings, "didban.toml"));
}

TEST(Mapping, ReadsAnyJsonWithUnitsAndConditions) {
    Decoder decoder = decoder_with(R"(
        topic = "routers/+/telemetry"
        id = "rut-{2}"
        lat = "/gnss/latitude"
        lon = "/gnss/longitude"
        time = "/at"
        time_zone = "Asia/Tehran"
        speed = "/gnss/speed"
        speed_unit = "m/s"
        speed_scale = 0.1
        no_fix_if = [{ at = "/gnss/fix", is = false }, { at = "/gnss/satellites", below = 3 }])");
    const auto read = [&](const std::string& members) {
        return decode(
            decoder, "routers/17/telemetry",
            R"({"at":"2025-07-01 11:30:00","gnss":{"latitude":35.7,"longitude":"51.4",)" + members + "}}");
    };
    const Report fix = only(read(R"("speed":200,"fix":1,"satellites":7)"));
    EXPECT_EQ(fix.id, "rut-17");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_DOUBLE_EQ(*fix.speed_kmh, 72);
    EXPECT_FALSE(only(read(R"("fix":0)")).position);
    EXPECT_FALSE(only(read(R"("satellites":"2")")).position);
    const Decoded bad_speed = read(R"("speed":"fast")");
    EXPECT_THAT(bad_speed.problems, testing::ElementsAre(HasSubstr("/gnss/speed is \"fast\"")));
    EXPECT_EQ(bad_speed.reports.at(0).position, at(35.7, 51.4));
    EXPECT_THAT(problem(decode(decoder, "routers/17/telemetry", "{}")),
                HasSubstr("nothing at /gnss/latitude"));
    EXPECT_THAT(decoder.subscriptions(), Contains("routers/+/telemetry"));
}

TEST(Mapping, ReadsABatchOfRecords) {
    Decoder decoder = decoder_with("topic = 'batch'\nid = '{/imei}'\nrecords = '/fixes'\nlat_lon = '/at'");
    const Decoded decoded =
        decode(decoder, "batch", R"({"imei":35,"fixes":[{"at":"1,2"},{"at":"3, 4","imei":"036"}]})");
    ASSERT_EQ(decoded.reports.size(), 2);
    EXPECT_EQ(decoded.reports[0].id, "35");
    EXPECT_EQ(decoded.reports[1].id, "036");
    EXPECT_EQ(decoded.reports[1].position, at(3, 4));
}

TEST(Mapping, PutsABuiltInFormatOnAnotherTopic) {
    Decoder decoder = decoder_with("topic = 'radio/+'\nformat = 'status'\nid = '{2}'");
    const Decoded decoded = decode(decoder, "radio/u1", "10-8");
    EXPECT_EQ(only(decoded).id, "u1");
    EXPECT_TRUE(decoded.confidential);
}

TEST(Mapping, GoesBeforeBuiltInTopicsButNeverBeforeStatus) {
    Decoder decoder = decoder_with("topic = 'avl/#'\nid = '{2}'\nlat = '/y'\nlon = '/x'");
    EXPECT_EQ(only(decode(decoder, "avl/u1/position", R"({"y":1,"x":2})")).position, at(1, 2));
    EXPECT_EQ(only(decode(decoder, "avl/u1/status", "10-8")).status->code, "10-8");
    EXPECT_THAT(decoder.subscriptions(), Contains("avl/#"));
    EXPECT_THAT(decoder.subscriptions(), Not(Contains(HasSubstr("avl/+"))));
}

TEST(Mapping, RefusesMistakesWithTheirLine) {
    const std::string start = "topic = 'a/+'\nid = '{2}'\n";
    const std::vector<std::pair<std::string, std::string>> cases{
        {start + "sped = '/v'", "didban.toml, line 5: 'sped': no such setting; did you mean 'speed'?"},
        {"use = 'hls'", "line 3: 'use': no such mapping is shipped"},
        {"format = 'nema'", "line 3: 'format': no such format"},
        {start + "lat = 'gps.lat'", "line 5: 'lat': 'gps.lat' is not a JSON pointer"},
        {start + "lat = '/y'", "line 2: [[mapping]]: give either lat and lon"},
        {start + "lat_lon = '/p'\nspeed = '/v'", "speed needs a speed_unit"},
        {start + "speed_unit = 'kph'", "'kph' is not a unit"},
        {start + "time_zone = 'Tehran'", "line 5: 'time_zone'"},
        {start + "format = 'nmea'\nlat = '/y'", "line 6: 'lat': has no effect"},
        {start + "only_if = { at = '/a', iz = 1 }", "did you mean 'is'?"},
        {start + "only_if = { at = '/a' }", "a condition needs"},
        {"topic = 'a/#/b'", "# the whole last level"},
        {"topic = 'a/+'\nformat = 'gpsd'", "id is missing"},
        {"topic = 'a/+'\nid = '{3}'", "level 3 of a topic that has 2"},
        {"topic = 'a/+'\nid = '/imei'", "in braces"},
        {"topic = ", "didban.toml, line 3"}};
    for (const auto& one : cases) {
        EXPECT_THAT(refusal([&] { decoder_with(one.first); }), HasSubstr(one.second));
    }
    EXPECT_THAT(refusal([] { parse_mappings("[mapping]", "x"); }), HasSubstr("double brackets"));
    EXPECT_TRUE(parse_mappings("[http]\nlisten = 'x'", "x").empty());
}

TEST(ShippedMapping, TheThingsStackNeverTakesTheGatewaysPlace) {
    Decoder decoder =
        decoder_with("use = 'ttn'\nspeed = '/uplink_message/decoded_payload/v'\nspeed_unit = 'm/s'");
    const auto uplink = [&](const std::string& payload) {
        return only(
            decode(decoder, "v3/fleet@ttn/devices/tag-1/up", R"({"end_device_ids":{"device_id":"tag-1"},
            "received_at":"2025-07-01T08:00:00.123456789Z","uplink_message":{
            "rx_metadata":[{"location":{"latitude":1,"longitude":2}}],
            "locations":{"user":{"latitude":3,"longitude":4,"source":"SOURCE_REGISTRY"}},
            "decoded_payload":)" + payload + "}}"));
    };
    const Report fix = uplink(R"({"latitude":35.7,"longitude":51.4,"v":20})");
    EXPECT_EQ(fix.id, "tag-1");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00.123Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_EQ(fix.speed_kmh, 72);
    EXPECT_FALSE(uplink(R"({"battery":90})").position);
}

TEST(ShippedMapping, ChirpStack) {
    Decoder decoder = decoder_with("use = 'chirpstack'");
    const Report fix =
        only(decode(decoder, "application/7/device/0102030405060708/event/up",
                    R"({"deviceInfo":{"devEui":"0102030405060708"},"object":{"lat":35.7,"lng":51.4},
        "time":"2025-07-01T08:00:00.000000001+00:00","rxInfo":[{"location":{"latitude":1,"longitude":2}}]})"));
    EXPECT_EQ(fix.id, "0102030405060708");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
}

TEST(ShippedMapping, Meshtastic) {
    Decoder decoder = decoder_with("use = 'meshtastic'");
    const auto packet = [&](const std::string& type, const std::string& members) {
        return decode(decoder, "msh/EU_868/2/json/LongFast/!0000aaaa",
                      R"({"from":4000000001,"sender":"!0000aaaa","timestamp":1751356900,"type":")" + type +
                          R"(","payload":{"latitude_i":357000000,"longitude_i":514000000,)" + members + "}}");
    };
    const Report fix =
        only(packet("position", R"("time":1751356800,"ground_speed":42,"ground_track":9000000)"));
    EXPECT_EQ(fix.id, "4000000001");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00Z"));
    EXPECT_EQ(fix.position, at(35.7, 51.4));
    EXPECT_EQ(fix.speed_kmh, 42);
    EXPECT_DOUBLE_EQ(*fix.heading, 90);
    EXPECT_EQ(only(packet("position", R"("precision_bits":13)")).doubt, Doubt::coarse);
    EXPECT_EQ(only(packet("position", R"("precision_bits":32)")).doubt, Doubt::none);
    EXPECT_TRUE(is_ignored(packet("position", R"("name":"camp","expire":0)")));
    EXPECT_TRUE(is_ignored(packet("text", R"("text":"hello")")));
}

TEST(ShippedMapping, Hsl) {
    Decoder decoder = decoder_with("use = 'hsl'");
    const auto report = [&](const std::string& members) {
        return only(decode(
            decoder, "/hfp/v2/journey/ongoing/vp/bus/0022/00758/1055/1/Töölö tori/08:00//5/60;24/19",
            R"({"VP":{"oper":6,"veh":758,"tst":"2025-07-01T08:00:00.500Z","acc":0.4,)" + members + "}}"));
    };
    const Report fix = report(R"("lat":60.17,"long":24.94,"spd":20,"hdg":360,"loc":"GPS")");
    EXPECT_EQ(fix.id, "0022-00758");
    EXPECT_EQ(fix.time, utc("2025-07-01T08:00:00.500Z"));
    EXPECT_EQ(fix.position, at(60.17, 24.94));
    EXPECT_EQ(fix.speed_kmh, 72);
    EXPECT_EQ(fix.heading, 0);
    EXPECT_FALSE(fix.accuracy_m);
    EXPECT_FALSE(report(R"("lat":null,"long":null)").position);
    EXPECT_EQ(report(R"("lat":60.17,"long":24.94,"loc":"ODO")").doubt, Doubt::estimated);
}

}  // namespace
}  // namespace didban::test
