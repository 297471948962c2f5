#include "services/centre.hpp"

namespace didban::test {
namespace {

using namespace decode;
using namespace fleet;
using namespace mqtt;
using namespace registry;
using namespace services;
using namespace store;

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Reports = Centre;

TEST_F(Reports, AnySpellingIsTheSameUnitAndAnythingElseIsADevice) {
    add({AssetLayer::units, "M-6073"});
    for (const char* id :
         {"M-6073", "m6073", "M-۶۰۷۳", "۲۱۹۰۰۲*۰۰۱-ک ش", "كش-001*219002", "356307042441013", "M-6070"}) {
        after(5s, id, p);
    }
    EXPECT_THAT(show("units", {"code", "kind", "registered"}),
                ElementsAre("356307042441013 device false", "M-6070 device false", "M-6073 ems_unit true",
                            "کش-001*219002 fire_vehicle false"));
    EXPECT_EQ(show("positions", {"code"}, {{"code", "m 6073"}}).size(), 3);
}

TEST_F(Reports, ZeroZeroIsHeardButIsNoFix) {
    after(0s, "M-6073", p);
    after(2h, "M-6073", at(0, 0));
    EXPECT_THAT(show("units", {"lat", "time", "heard", "stale", "quality"}),
                ElementsAre("35.7 2026-01-05T08:00:00Z 2026-01-05T10:00:00Z true no_fix"));
    EXPECT_EQ(show("positions", {"lat"}, suspect_too).size(), 1);
    EXPECT_THAT(show("tracks", {"distance_m"}), IsEmpty());
}

TEST_F(Reports, EverySpellingOfATimeIsTheSameInstant) {
    for (const std::string time :
         {"1751356800", "1751356800000", R"("2025-07-01T11:30:00+03:30")", R"("۲۰۲۵-۰۷-۰۱T۰۸:۰۰:۰۰Z")"}) {
        send("avl/M-6073/position", R"({"lat":"35,7","lon":"51.4","time":)" + time + "}");
    }
    EXPECT_THAT(show("positions", {"time", "lat", "lon"}), ElementsAre("2025-07-01T08:00:00Z 35.7 51.4"));
    EXPECT_EQ(pipeline().counters().duplicates, 3);
}

TEST_F(Reports, AWeekRolloverIsCorrectedOnlyIfItLandsNearNow) {
    report("M-6073", p, now - std::chrono::weeks(1024));
    report("M-6074", p, now - std::chrono::weeks(1024) - 25h);
    EXPECT_THAT(show("positions", {"time", "quality", "reason"}, suspect_too),
                ElementsAre("2026-01-05T08:00:00Z corrected week_rollover",
                            "2006-05-21T07:00:00Z suspect clock_unset"));
}

TEST_F(Reports, AFixFromTheFutureDoesNotHoldTheMarker) {
    report("M-6073", at(35.71, 51.4), utc("2035-01-01T00:00:00Z"));
    after(0s, "M-6073", p);
    EXPECT_THAT(show("units", {"lat", "quality"}), ElementsAre("35.7 good"));
    EXPECT_THAT(show("positions", {"lat", "reason"}, suspect_too), ElementsAre("35.7 -", "35.71 future"));
}

TEST_F(Reports, TehransClockIsFlaggedAndCorrectedOnlyByASetting) {
    rules.clock_offsets["M-6074"] = 210min;
    for (const char* id : {"M-6073", "M-6074"}) {
        report(id, p, now + 210min);
        report(id, p, now + 210min - 4h);
    }
    EXPECT_THAT(show("positions", {"time", "reason"}, suspect_too),
                ElementsAre("2026-01-05T07:30:00Z clock_3h30_ahead", "2026-01-05T11:30:00Z clock_3h30_ahead",
                            "2026-01-05T04:00:00Z clock_offset", "2026-01-05T08:00:00Z clock_offset"));
    EXPECT_THAT(show("events", {"kind", "code"}), ElementsAre("clock_ahead M-6073"));
}

TEST_F(Reports, ALateFixTakesItsPlaceAndLeavesTheMarker) {
    report("M-6073", p, now - 120s);
    report("M-6073", at(35.72, 51.4), now);
    report("M-6073", at(35.71, 51.4), now - 60s);
    EXPECT_THAT(show("units", {"lat"}), ElementsAre("35.72"));
    EXPECT_THAT(show("positions", {"lat"}), ElementsAre("35.7", "35.71", "35.72"));
    EXPECT_THAT(show("tracks", {"distance_m", "fixes"}), ElementsAre("2219.1 3"));
}

TEST_F(Reports, ARetainedFixIsStoredOnceAndIsNoNews) {
    const std::string timed = position_json(p, now - 1h);
    const std::string untimed = R"({"lat":35.7,"lon":51.4})";
    for (int start = 0; start < 3; ++start) {
        deliver({"avl/M-6073/position", timed, timed.size(), 1, true});
        deliver({"avl/M-6074/position", untimed, untimed.size(), 2 + start, true});
        pipeline().commit(
            now += 1h, [&](IngestTransaction& transaction) { transaction.fleet().notice_silence(now, {}); });
        restart();
    }
    EXPECT_THAT(show("positions", {"code", "reason"}, suspect_too),
                ElementsAre("M-6073 -", "M-6074 time_unknown"));
    EXPECT_THAT(show("units", {"stale", "lat"}), ElementsAre("true 35.7", "true -"));
    EXPECT_THAT(show("events", {"kind"}), IsEmpty());
}

TEST_F(Reports, AFixWithNoTimeIsStoredOnceThoughRedelivered) {
    const std::string payload = R"({"lat":35.7,"lon":51.4})";
    deliver({"avl/M-6073/position", payload, payload.size(), 41});
    deliver({"avl/M-6073/position", payload, payload.size(), 42});
    restart();
    now += 5s;
    deliver({"avl/M-6073/position", payload, payload.size(), 42, false, true});
    deliver({"avl/M-6073/position", payload, payload.size(), 43, false, true});
    now += 1h;
    deliver({"avl/M-6073/position", payload, payload.size(), 44, false, true}, Arrival::delayed);
    EXPECT_THAT(show("positions", {"time", "reason"}, suspect_too),
                ElementsAre("2026-01-05T08:00:00Z -", "2026-01-05T08:00:00.001Z -", "2026-01-05T08:00:05Z -",
                            "2026-01-05T09:00:05Z time_unknown"));
}

TEST_F(Reports, TheRejectLogKeepsTopicBytesAndReasonAndIsBounded) {
    send("avl/M-6073/position", R"([{"lat":35.7,"lon":51.4},{"lat":95,"lon":51.4}])");
    EXPECT_EQ(show("positions", {"lat"}).size(), 1);
    const Reject first = rejects().at(0);
    EXPECT_EQ(first.topic, "avl/M-6073/position");
    EXPECT_THAT(first.payload, HasSubstr(R"("lat":95)"));
    EXPECT_EQ(first.reason, "item 2: latitude 95 is outside -90 to 90");

    Decoder decoder;
    pipeline().commit(now, [&](IngestTransaction& transaction) {
        for (int count = 0; count < 1100; ++count) {
            transaction.take({"avl/M-6073/position", std::string(5000, 'x'), 5000}, decoder, {now});
        }
    });
    EXPECT_EQ(rejects().size(), 1000);
    EXPECT_EQ(rejects().back().payload.size(), 4096);
}

TEST_F(Reports, ALateFixBelongsToTheVehicleThatHadTheTrackerThen) {
    add({AssetLayer::units, "M-6073"});
    add({AssetLayer::units, "M-6074"});
    report("356307042441013", p, now - 2h);
    bind("356307042441013", "M-6073");
    report("356307042441013", p, now - 10min);
    report("M-6073", p, now - 20min);
    bind("356307042441013", "M-6074", now - 30min);
    report("356307042441013", p, now - 1h);
    report("356307042441013", p, now - 10min);
    EXPECT_THAT(show("positions", {"code", "time"}),
                ElementsAre("M-6073 2026-01-05T06:00:00Z", "M-6073 2026-01-05T07:00:00Z",
                            "M-6073 2026-01-05T07:40:00Z", "M-6074 2026-01-05T07:50:00Z"));
    EXPECT_THAT(show("units", {"code", "device", "time"}),
                ElementsAre("M-6073 - 2026-01-05T07:40:00Z", "M-6074 356307042441013 2026-01-05T07:50:00Z"));
}

TEST_F(Reports, FiltersSelectByBoxAndTimeAndTracksBreakAtAGap) {
    for (int step = 0; step < 6; ++step) {
        after(step == 3 ? 11min : 1min, "M-6073", at(35.7 + step / 100.0, 51.4));
    }
    EXPECT_THAT(show("tracks", {"start_time", "fixes"}),
                ElementsAre("2026-01-05T08:01:00Z 3", "2026-01-05T08:14:00Z 3"));
    EXPECT_THAT(show("tracks", {"start_time"}, {{"bbox", "51.3,35.742,51.5,35.748"}}),
                ElementsAre("2026-01-05T08:14:00Z"));
    EXPECT_THAT(show("tracks", {"start_time"}, {{"bbox", "51.3,35.722,51.5,35.728"}}), IsEmpty());
    EXPECT_THAT(show("positions", {"lat"}, {{"bbox", "51.3,35.71,51.5,35.73"}, {"from", "۱۴۰۴/۱۰/۱۵ ۱۱:۳۳"}}),
                ElementsAre("35.72", "35.73"));
    EXPECT_THAT(show("positions", {"lat"},
                     {{"datetime", "0000-01-01T00:00:00Z/2026-01-05T08:02:00Z"}, {"limit", "1"}}),
                ElementsAre("35.7"));
    EXPECT_EQ(show("positions", {"lat"}, {{"from", "1404/10/15"}, {"to", "1404/10/15"}}).size(), 6);
    EXPECT_THAT(refusal([&] {
                    show("positions", {}, {{"bbx", "1,2,3,4"}});
                }),
                HasSubstr("bbx: no such filter"));
}

using Movement = Centre;

TEST_F(Movement, OneFarFixIsSuspectAndAddsNothing) {
    after(0s, "M-6073", p);
    after(10s, "M-6073", travel(p, 90, 300'000));
    EXPECT_THAT(show("units", {"lon", "quality", "reason", "age_s"}), ElementsAre("51.4 suspect jump 10"));
    after(10s, "M-6073", p);
    EXPECT_THAT(show("positions", {"quality"}, suspect_too), ElementsAre("good", "suspect", "good"));
    EXPECT_THAT(show("tracks", {"distance_m"}), ElementsAre("0"));
}

TEST_F(Movement, ALateFarFixIsSuspectToo) {
    report("M-6073", p, now - 1h);
    report("M-6073", p, now);
    report("M-6073", travel(p, 90, 20'000), now - 1h + 10s);
    EXPECT_THAT(show("positions", {"quality"}, suspect_too), ElementsAre("good", "suspect", "good"));
    EXPECT_THAT(show("units", {"quality"}), ElementsAre("good"));
}

TEST_F(Movement, AUnitRecoversFromAWrongFirstFixEvenAcrossRestarts) {
    after(0s, "M-6073", at(32.65, 51.67));
    for (int count = 0; count < 10; ++count) {
        after(10s, "M-6073", p);
        restart();
    }
    EXPECT_THAT(show("units", {"lat", "quality"}), ElementsAre("35.7 good"));
    EXPECT_THAT(show("positions", {"lat"}), testing::AllOf(testing::SizeIs(10), Each("35.7")));
    EXPECT_EQ(show("positions", {"reason"}, suspect_too).front(), "outvoted");
    EXPECT_THAT(show("tracks", {"distance_m"}), ElementsAre("0"));
}

TEST_F(Movement, AWellKnownPositionGivesWayOnlyAfterTenMinutesAndNoLineJoinsThem) {
    for (int count = 0; count < 30; ++count) {
        after(1min, "M-6073", count < 20 ? p : at(32.65, 51.67));
    }
    EXPECT_THAT(show("units", {"lat"}), ElementsAre("35.7"));
    after(1min, "M-6073", at(32.65, 51.67));
    EXPECT_THAT(show("units", {"lat"}), ElementsAre("32.65"));
    EXPECT_THAT(show("tracks", {"fixes", "distance_m"}), ElementsAre("20 0", "11 0"));
}

struct Spoofing : Centre {
    const std::vector<std::string> units{"M-6071", "M-6072", "M-6073", "M-6074", "M-6075"};
    const Position far = at(32.65, 51.67);

    void SetUp() override {
        for (const std::string& unit : units) {
            report(unit, p, now);
        }
    }

    void expect_all_held() {
        EXPECT_THAT(show("units", {"lat", "time", "quality", "reason"}),
                    Each("35.7 2026-01-05T08:00:00Z suspect interference"));
        EXPECT_THAT(show("positions", {"lat"}), testing::AllOf(testing::SizeIs(5), Each("35.7")));
        EXPECT_THAT(show("events", {"kind", "subject", "alert"}), ElementsAre("interference spoofing true"));
    }
};

TEST_F(Spoofing, IsNotAcceptedHoweverLongItLasts) {
    for (int round = 0; round < 16; ++round) {
        now += round < 10 ? 10s : 30min;
        for (const std::string& unit : units) {
            report(unit, far, now);
        }
        restart();
    }
    expect_all_held();
    after(10s, "M-6071", p);
    EXPECT_EQ(show("units", {"quality", "stale"}).front(), "good false");
}

TEST_F(Spoofing, UndoesTheRecoveryOfUnitsThatReportedFirst) {
    now += 5min;
    for (const std::string& unit : units) {
        for (int step = 20; step > 0; --step) {
            report(unit, far, now - step * 10s);
        }
        pipeline().commit(now, [](IngestTransaction& transaction) { transaction.store().seal_all(); });
    }
    expect_all_held();
}

TEST_F(Spoofing, LeavesAloneAUnitThatReallyIsThereOrIsPlacedThere) {
    report("A-2011", far, now);
    now += 10s;
    for (const std::string& unit : units) {
        report(unit, far, now);
    }
    pipeline().commit(now, [&](IngestTransaction& transaction) {
        transaction.fleet().place_by_hand("m6071", at(32.66, 51.67), now);
    });
    EXPECT_THAT(show("units", {"lat", "manual"}, {{"code", "M-6071"}}), ElementsAre("32.66 true"));
    after(10s, "A-2011", far);
    after(10s, "M-6071", far);
    EXPECT_THAT(show("units", {"lat", "quality", "manual"}, {{"code", "A-2011,M-6071"}}),
                Each("32.65 good false"));
}

TEST_F(Spoofing, APlacementByHandHoldsAgainstFalseFixesAndAddsNoDistance) {
    for (const std::string& unit : units) {
        after(1s, unit, far);
    }
    pipeline().commit(now, [&](IngestTransaction& transaction) {
        transaction.fleet().place_by_hand("M-6071", at(35.72, 51.4), now);
    });
    for (int count = 0; count < 6; ++count) {
        after(1min, "M-6071", far);
    }
    EXPECT_THAT(show("units", {"lat", "manual", "reason"}, {{"code", "M-6071"}}),
                ElementsAre("35.72 true interference"));
    EXPECT_THAT(show("tracks", {"distance_m"}), IsEmpty());
}

TEST_F(Spoofing, JammingIsOneAlertOnceMostUnitsNearbyLoseTheirFix) {
    for (const std::string& unit : units) {
        EXPECT_THAT(show("events", {"kind"}), IsEmpty());
        after(5s, unit, at(0, 0));
    }
    restart();
    for (const std::string& unit : units) {
        after(1s, unit, p);
        after(1s, unit, at(0, 0));
    }
    EXPECT_THAT(show("events", {"kind", "subject", "alert"}), ElementsAre("interference jamming true"));
}

TEST_F(Movement, PlausibleSpeedDependsOnTheKindOfUnit) {
    for (int minute = 0; minute < 3; ++minute) {
        now += 1min;
        for (const char* id : {"M-4009", "کش-001*000001", "M-6073", "unassigned-7"}) {
            report(id, travel(p, 0, minute * 250'000 / 60.0), now, R"(,"speed":250)");
        }
    }
    EXPECT_THAT(show("units", {"code", "reason"}),
                ElementsAre("M-4009 -", "M-6073 too_fast", "unassigned-7 -", "کش-001*000001 -"));
}

TEST_F(Movement, AVehicleMayBeFarAwayAfterALongSilence) {
    after(0s, "M-6073", p);
    after(5h, "M-6073", travel(p, 180, 400'000));
    after(5s, "M-6073", travel(p, 180, 400'000), R"(,"accuracy":900)");
    EXPECT_THAT(show("positions", {"quality", "reason"}, suspect_too),
                ElementsAre("good -", "good -", "suspect inaccurate"));
}

}  // namespace
}  // namespace didban::test
