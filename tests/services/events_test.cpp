#include "services/centre.hpp"

#include "layers/reports/report.hpp"
#include "util/csv.hpp"
#include "util/embedded.hpp"

namespace didban::test {
namespace {

using namespace decode;
using namespace layers;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

struct Events : Centre {
    void add_zone(const std::string& code, double radius_m, const Properties& fields = {}) {
        Line ring;
        for (int degrees = 360; degrees >= 0; degrees -= 5) {
            ring.push_back(travel(p, degrees % 360, radius_m));
        }
        add({AssetLayer::zones, code, MultiPolygon{{ring}}, fields});
    }

    void check_silence(Time listening_since = {}) {
        pipeline().commit(now, [&](IngestTransaction& transaction) {
            transaction.fleet().notice_silence(now, listening_since);
        });
    }
};

TEST_F(Events, AZonesEdgeDoesNotFlap) {
    add_zone("bazaar", 100);
    for (const double metres : {150, 50, 50, 98, 103, 97, 104}) {
        after(10s, "M-6073", travel(p, 40, metres));
        restart();
    }
    EXPECT_THAT(show("events", {"kind", "subject"}), ElementsAre("zone_entry bazaar"));
    after(10s, "M-6073", travel(p, 40, 150));
    EXPECT_THAT(show("events", {"kind", "time"}),
                ElementsAre("zone_entry 2026-01-05T08:00:20Z", "zone_exit 2026-01-05T08:01:20Z"));
}

TEST_F(Events, ALateOrRepeatedFixRepeatsNothing) {
    add_zone("bazaar", 100);
    for (int pass = 0; pass < 2; ++pass) {
        report("M-6073", travel(p, 0, 500), now - 60s);
        report("M-6073", p, now);
        report("M-6073", travel(p, 0, 300), now - 30s);
        report("M-6073", p, now - 10s);
        restart();
    }
    EXPECT_THAT(show("events", {"kind"}), ElementsAre("zone_entry"));
}

TEST_F(Events, AZoneDrawnAroundAUnitIsNotEntered) {
    after(0s, "M-6073", p);
    add_zone("bazaar", 100);
    after(10s, "M-6073", p);
    after(10s, "M-6073", travel(p, 0, 200));
    EXPECT_THAT(show("events", {"kind"}), ElementsAre("zone_exit"));
}

TEST_F(Events, AUnitLeavesAndReachesItsOwnBaseAndAHospitalThatItStopsAt) {
    add({AssetLayer::stations, "M-607", p, {{"name", "Base 7"}}});
    add({AssetLayer::stations, "M-608", travel(p, 0, 1000)});
    add({AssetLayer::hospitals, "passed", travel(p, 0, 2000)});
    add({AssetLayer::hospitals, "visited", travel(p, 0, 3000)});
    for (const int metres : {0, 1000, 2000, 3000, 2000, 1000, 0}) {
        after(1min, "M-6073", travel(p, 0, metres), metres % 3000 == 0 ? R"(,"speed":0)" : R"(,"speed":60)");
    }
    EXPECT_THAT(show("events", {"kind", "subject"}),
                ElementsAre("left_base M-607", "reached_hospital visited", "left_hospital visited",
                            "reached_base M-607"));
    EXPECT_EQ(show("events", {"message_en"}).front(), "M-6073 left Base 7");
}

TEST_F(Events, SpeedingIsOneEventUntilTheUnitSlowsDown) {
    add_zone("school", 100, {{"speed_limit_kmh", 30.0}});
    for (const int speed : {120, 135, 128, 140, 80, 150, 20}) {
        after(10s, "M-6073", travel(p, 0, 300), fmt::format(R"(,"speed":{})", speed));
    }
    after(10s, "M-6073", p, R"(,"speed":45)");
    EXPECT_THAT(show("events", {"kind", "subject"}),
                ElementsAre("speeding -", "speeding -", "zone_entry school", "speeding school"));
}

TEST_F(Events, SilenceIsToldOnceAndNotBlamedOnAUnitWhileTheServerWasAway) {
    after(0s, "M-6073", p);
    now += 1h;
    check_silence(now - 1min);
    EXPECT_THAT(show("events", {"kind"}), IsEmpty());
    for (int start = 0; start < 2; ++start) {
        check_silence();
        restart();
        now += 1min;
    }
    after(0s, "M-6073", at(0, 0));
    now += 1s;
    send("owntracks/crew/M-6073", R"({"_type":"lwt","tst":1700000000})");
    EXPECT_THAT(show("events", {"kind"}), ElementsAre("silent", "heard_again", "silent"));
}

struct Statuses : Centre {
    void say(const std::string& radio, Time time, const std::string& more = "") {
        send("avl/M-6073/status",
             fmt::format(R"({{"radio":"{}","time":"{}"{}}})", radio, to_rfc3339(time), more));
    }

    std::string status() { return show("units", {"status"}).at(0); }
};

TEST_F(Statuses, FollowAMissionByRadio) {
    const std::vector<std::pair<std::string, std::string>> mission{
        {"10-4", "unknown"},       {"۱۰-۸", "at_base"},      {"Dispatched", "dispatched"},
        {"10-96", "en_route"},     {"10-97", "on_scene"},    {"10-96", "transporting"},
        {"10-96", "transporting"}, {"10-97", "at_hospital"}, {"10-24", "available"},
        {"10-7", "out_of_service"}};
    for (const auto& [said, expected] : mission) {
        now += 1min;
        send("avl/m6073/status", said);
        EXPECT_EQ(status(), expected) << said;
    }
}

TEST_F(Statuses, ALateOneChangesTheMeaningOfThoseAfterIt) {
    say("10-96", now - 30min);
    say("10-96", now - 10min);
    EXPECT_EQ(status(), "en_route");
    say("10-97", now - 20min);
    say("10-8", now - 40min);
    EXPECT_THAT(show("units", {"status", "status_time"}), ElementsAre("transporting 2026-01-05T07:50:00Z"));
}

TEST_F(Statuses, ALateFixBelongsToTheCrewOfItsTime) {
    say("10-8", now - 2h, R"(,"crew":["P52128","b52129"])");
    say("10-10", now - 30min, R"(,"crew":["I52130"])");
    report("M-6073", p, now);
    report("M-6073", p, now - 1h);
    EXPECT_THAT(show("positions", {"status", "crew"}),
                ElementsAre("at_base P52128;B52129", "available I52130"));
    EXPECT_THAT(show("units", {"crew"}), ElementsAre("I52130"));
}

TEST_F(Statuses, ABadCrewCodeDoesNotCostTheStatus) {
    say("10-8", now, R"(,"crew":["P52128","Ali"])");
    EXPECT_EQ(status(), "at_base");
    EXPECT_THAT(rejects().at(0).reason, HasSubstr("crew member 2"));
}

TEST_F(Statuses, AllRadioCodesAreTakenAndOnlyThoseThatAreNotPrivateAreShown) {
    CsvReader table(embedded_file("data/standards/radio-codes.csv"));
    std::vector<std::string> row;
    std::vector<std::string> alerts;
    int codes = 0;
    for (table.next(row); table.next(row); ++codes) {
        now += 1s;
        say(row[0], now);
        say(row[0], now);
        if (row[4].ends_with("alert")) {
            alerts.push_back(row[4] == "alert" ? row[0] : "-");
        }
    }
    EXPECT_EQ(codes, 77);
    EXPECT_THAT(rejects(), IsEmpty());
    EXPECT_EQ(show("events", {"subject"}), alerts);
    EXPECT_THAT(show("events", {"message_en"}), Each(Not(HasSubstr("critical"))));
}

TEST_F(Statuses, APrivateCodeStaysOutOfTheRejectLogOnAnyTopic) {
    send("avl/M-6073/status", R"({"radio":"10-57")");
    send("avl/M-6073/status", "10-57 at home");
    send("avl/M-6073/position", R"({"radio":"۱۰-۵۷"})");
    send("avl/M-6073/position", R"({"lat":"10-57","lon":1})");
    send("avl/M-6073/position", R"({"radio":999})");
    ASSERT_EQ(rejects().size(), 5);
    for (const Reject& reject : rejects()) {
        EXPECT_THAT(reject.payload + reject.reason,
                    AllOf(Not(HasSubstr("57")), Not(HasSubstr("۵۷")), Not(HasSubstr("999"))));
    }
    send("avl/M-6073/position", R"({"time":"2025-10-15T10:57:00Z","altitude":999})");
    EXPECT_THAT(rejects().front().payload, HasSubstr("2025-10-15"));
}

TEST_F(Statuses, TheReportSharesDistanceAndTimeOutByTehransDays) {
    const Time midnight = utc("2026-01-04T20:30:00Z");
    say("10-8", midnight - 1h);
    say("10-96", midnight - 2min);
    say("10-97", midnight + 3min);
    for (int minute = -2; minute <= 3; ++minute) {
        report("M-6073", travel(p, 0, minute * 1000), midnight + minute * 1min);
    }
    std::vector<std::string> lines;
    for (Row& row : rows(summary_report({}))) {
        lines.push_back(fmt::format("{} {} {} {} km, {} {} {}", row["day"], row["station"], row["trips"],
                                    row["distance_km"], row["at_base_min"], row["en_route_min"],
                                    row["on_scene_min"]));
    }
    EXPECT_THAT(lines, ElementsAre("1404/10/14 M-607 1 1 km, 58 2 0", "1404/10/15 M-607 0 4 km, 0 3 687"));
}

struct Maritime : Centre {
    void hear(const std::string& mmsi, const VesselReport& vessel, const std::optional<Position>& where) {
        now += 10s;
        const Report report{.id = mmsi, .position = where, .vessel = std::make_shared<VesselReport>(vessel)};
        pipeline().commit(now, [&](IngestTransaction& transaction) { transaction.take(report, {now}); });
    }

    const Position sea = at(27.1, 56.3);
};

TEST_F(Maritime, ARegisteredMmsiIsItsUnitAndOthersAreClassified) {
    add({AssetLayer::units, "FF-2006"});
    bind("422123456", "FF-2006");
    for (const char* mmsi : {"422123456", "004221301", "994226001", "366999712"}) {
        hear(mmsi, {}, sea);
    }
    hear("366999712", {.name = "DEMO"}, std::nullopt);
    hear("422123456", {.name = "BOAT"}, std::nullopt);
    EXPECT_THAT(show("units", {"code", "lat", "quality"}), ElementsAre("FF-2006 27.1 good"));
    EXPECT_THAT(show("maritime", {"code", "mmsi_type", "foreign", "name", "lat"}),
                ElementsAre("004221301 coast false - 27.1", "366999712 ship true DEMO 27.1",
                            "994226001 aid_to_navigation false - 27.1"));
}

TEST_F(Maritime, ABeaconRaisesOneAlertUnlessItIsATest) {
    hear("970010001", {.navigation_status = 15}, sea);
    hear("972010002", {.safety_text = "MOB TEST"}, std::nullopt);
    for (int burst = 0; burst < 2; ++burst) {
        hear("974010003", {.navigation_status = 14}, sea);
        hear("974010003", {.safety_text = "EPIRB ACTIVE"}, std::nullopt);
        restart();
    }
    EXPECT_THAT(show("events", {"kind", "code", "alert", "lat"}),
                ElementsAre("distress 974010003 true 27.1"));
    EXPECT_THAT(show("maritime", {"beacon"}), ElementsAre("test", "test", "active"));
}

}  // namespace
}  // namespace didban::test
