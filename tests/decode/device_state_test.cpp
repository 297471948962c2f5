// Alarms, ignition, battery and heartbeats in each format, and the values that a fix can do without.
#include "decode/decoding.hpp"
#include "decode/json/osmand.hpp"

namespace didban::test {
namespace {

using Names = std::vector<std::string>;

Names alarms_of(const Decoded& decoded) {
    const Report& report = decoded.reports.at(0);
    return report.alarm ? report.alarm->names : Names();
}

Decoded from_phone(const std::string& form) {
    return decode_osmand({}, "", "id=phone&" + form);
}

Decoded from_client(const std::string& members) {
    return decode_osmand({}, "", R"({"device_id":"phone",)" + members + "}");
}

Decoded from_box(const std::string& members) {
    return decode("teltonika/1/data", R"({"state":{"reported":{"ts":1751356800000,)" + members + "}}}");
}

Decoded from_traccar(const std::string& members) {
    return decode("positions", R"({"device":{"uniqueId":"1"},"position":{"fixTime":"2025-07-01T08:00:00Z",
        "deviceTime":"2025-07-01T09:00:00Z","latitude":35.7,"longitude":51.4,)" +
                                   members + "}}");
}

Decoded from_mapping(const std::string& settings, const std::string& topic, const std::string& payload) {
    Decoder decoder(parse_mappings("[[mapping]]\n" + settings, "test"));
    return decode(decoder, topic, payload);
}

TEST(Alarms, AreReadFromEveryFormatThatHasThem) {
    const std::vector<std::pair<Decoded, Names>> cases{
        {from_phone("lat=35.7&lon=51.4&alarm=sos"), {"sos"}},
        {from_phone("alarm=sos,lowBattery,sos"), {"sos", "lowBattery"}},
        {from_phone("alarm=false"), {}},
        {from_client(R"("location":{"extras":{"alarm":"sos"}})"), {"sos"}},
        {from_client(R"("location":{"alarm":"sos"})"), {"sos"}},
        {from_client(R"("extras":{"alarm":"sos"})"), {"sos"}},
        {from_box(R"("236":1)"), {"general"}},
        {from_box(R"("evt":236)"), {"general"}},
        {from_box(R"("236":0,"247":"0","246":0,"252":0,"evt":236)"), {}},
        {from_box(R"("247":"1")"), {"accident"}},
        {from_box(R"("247":6,"252":1,"246":1)"), {"accident", "tow", "powerCut"}},
        {from_box(R"("247":7)"), {}},
        {from_traccar(R"("attributes":{"alarm":"sos,accident"})"), {"sos", "accident"}},
        {decode("avl/a/position", R"({"alarm":["sos"]})"), {"sos"}},
        {decode("avl/a/position", R"({"lat":1,"lon":2,"alarm":true})"), {"general"}},
        {decode("avl/a/position", R"({"lat":1,"lon":2,"alarm":null})"), {}}};
    for (std::size_t index = 0; index < cases.size(); ++index) {
        EXPECT_THAT(cases[index].first.problems, testing::IsEmpty()) << index;
        EXPECT_EQ(alarms_of(cases[index].first), cases[index].second) << index;
    }
    EXPECT_EQ(only(from_traccar(R"("attributes":{"alarm":"sos"})")).alarm->time, utc("2025-07-01T09:00:00Z"));
}

TEST(Alarms, OutliveABadPositionOrTime) {
    for (const Decoded& decoded : {from_phone("lat=95&lon=51.4&alarm=sos"), from_phone("lat=35.7&alarm=sos"),
                                   from_phone("timestamp=x&alarm=sos"),
                                   from_client(R"("location":{"coords":{"latitude":"x"},"alarm":"sos"})"),
                                   from_box(R"("latlng":"x","236":1)"),
                                   decode("avl/a/position", R"({"lat":"x","lon":2,"alarm":"sos"})"),
                                   decode("avl/a/position", R"({"time":"x","alarm":"sos"})")}) {
        EXPECT_EQ(alarms_of(decoded).size(), 1);
        EXPECT_EQ(decoded.problems.size(), 1);
        EXPECT_TRUE(decoded.reports.at(0).is_heartbeat);
    }
}

TEST(Alarms, AMappingNamesThem) {
    const std::string settings = R"(topic = "t"
        id = "a"
        lat_lon = "/at"
        alarm = "/alert"
        alarm_if = [{ at = "/button", is = 1, name = "sos" }, { at = "/g", above = 4, name = "accident" }]
        ignition = "/key"
        battery = "/charge"
        battery_scale = 100
        heartbeat_if = { at = "/asleep", is = true })";
    const auto read = [&](const std::string& payload) { return from_mapping(settings, "t", payload); };
    EXPECT_EQ(alarms_of(read(R"({"at":"1,2","button":1,"g":5,"alert":"smoke"})")),
              (Names{"smoke", "sos", "accident"}));
    EXPECT_EQ(alarms_of(read(R"({"button":1})")), Names{"sos"});
    const Report quiet = only(read(R"({"at":"1,2","button":0,"key":1,"charge":0.5,"asleep":true})"));
    EXPECT_FALSE(quiet.alarm);
    EXPECT_EQ(quiet.ignition, true);
    EXPECT_EQ(quiet.battery_percent, 50);
    EXPECT_TRUE(quiet.is_heartbeat && !quiet.position);
    EXPECT_THAT(refusal([] { from_mapping("use = 'ttn'\nalarm_if = { at = '/a', is = 1 }", "t", ""); }),
                testing::HasSubstr("line 3: 'alarm_if': an alarm needs a name"));
}

TEST(Heartbeats, AreToldFromLostFixes) {
    for (const Decoded& decoded :
         {from_phone("batt=50"), from_phone("notificationToken=abc"),
          from_client(R"("notificationToken":"abc")"), from_client(R"("location":{"event":"heartbeat"})"),
          from_box(R"("69":3,"sat":0,"latlng":"35.7,51.4")"), from_box(R"("69":0,"latlng":"0,0")"),
          from_box(R"("200":2,"sat":0)"), from_box(R"("239":0)"), from_traccar(R"("outdated":true)"),
          from_mapping("use = 'ttn'", "v3/a/devices/b/up", R"({"end_device_ids":{"device_id":"b"}})")}) {
        EXPECT_TRUE(only(decoded).is_heartbeat);
        EXPECT_FALSE(only(decoded).position);
    }
    for (const Decoded& decoded :
         {from_phone("valid=false"), from_phone("lat=0&lon=0"), from_box(R"("69":2,"sat":0)"),
          from_box(R"("sat":0,"latlng":"0,0","200":0)"), from_traccar(R"("valid":false)")}) {
        EXPECT_FALSE(only(decoded).is_heartbeat);
        EXPECT_FALSE(only(decoded).position);
    }
}

TEST(IgnitionAndBattery, AreKeptWhereTheyAreSent) {
    for (const Decoded& decoded :
         {from_phone("lat=1&lon=2&batt=50&ignition=false"),
          from_client(R"("location":{"battery":{"level":0.5},"extras":{"ignition":false}})"),
          from_box(R"("239":"0","113":50)"),
          from_traccar(R"("attributes":{"ignition":false,"batteryLevel":50})"),
          decode("avl/a/position", R"({"ignition":false,"battery":50})")}) {
        EXPECT_EQ(only(decoded).ignition, false);
        EXPECT_EQ(only(decoded).battery_percent, 50);
    }
    for (const Decoded& decoded :
         {decode("owntracks/ali/phone", R"({"_type":"location","lat":1,"lon":2,"batt":50})"),
          from_mapping("use = 'meshtastic'", "msh/a/2/json/b",
                       R"({"from":1,"type":"telemetry","payload":{"battery_level":50}})"),
          from_mapping("use = 'ttn'", "v3/a/devices/b/up", R"({"end_device_ids":{"device_id":"b"},
              "uplink_message":{"last_battery_percentage":{"value":50}}})")}) {
        EXPECT_EQ(only(decoded).battery_percent, 50);
    }
    EXPECT_FALSE(only(from_client(R"("location":{"battery":{"level":-1}})")).battery_percent);
}

TEST(OptionalValues, NeverLoseTheFix) {
    const std::string place = "lat=35.7&lon=51.4&";
    for (const char* unknown : {"bearing=NaN", "speed=null", "altitude=Infinity", "batt=50%", "note=100%"}) {
        EXPECT_EQ(only(from_phone(place + unknown)).position, at(35.7, 51.4)) << unknown;
    }
    for (const Decoded& decoded :
         {from_phone(place + "bearing={6}"), from_phone(place + "speed=3&speed_unit=furlongs"),
          from_phone(place + "timestamp=-5"), from_box(R"("latlng":"35.7,51.4","sp":"x")"),
          from_traccar(R"("course":[])"),
          from_client(R"("location":{"timestamp":"x","coords":{"latitude":35.7,"longitude":51.4}})"),
          decode("avl/a/position", R"({"lat":35.7,"lon":51.4,"heading":"north"})")}) {
        EXPECT_THAT(decoded.problems, testing::ElementsAre(testing::HasSubstr("the fix is kept")));
        EXPECT_EQ(decoded.reports.at(0).position, at(35.7, 51.4));
        EXPECT_FALSE(decoded.reports.at(0).speed_kmh);
    }
    EXPECT_EQ(only(from_phone(place + "timestamp=86400")).time, utc("1970-01-02T00:00:00Z"));
}

}  // namespace
}  // namespace didban::test
