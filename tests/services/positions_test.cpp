// The rows under "Positions" in the field cases, and others of their kinds.

#include <random>

#include "layers/reports/report.hpp"
#include "services/field.hpp"
#include "services/fleet/unit_actions.hpp"

namespace didban::test {
namespace {

using registry::AssetLayer;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

struct Interference : Field {
    const Codes three{"M-6071", "M-6072", "M-6073"};
    const Codes five{"M-6071", "M-6072", "M-6073", "M-6074", "M-6075"};

    std::vector<Position> ring(double metres) const {
        return {travel(p, 0, metres), travel(p, 70, metres), travel(p, 140, metres * 1.1),
                travel(p, 210, metres * 1.2), travel(p, 280, metres)};
    }

    void expect_believed_at(Position place) {
        EXPECT_THAT(metres_from({place}), Each(0));
        EXPECT_THAT(show("units", {"quality"}), Each("good"));
        EXPECT_THAT(events(), IsEmpty());
    }

    void expect_held_at(const std::vector<Position>& places) {
        EXPECT_THAT(metres_from(places), Each(0));
        EXPECT_THAT(show("units", {"reason"}), Each("interference"));
        EXPECT_THAT(show("events", {"kind", "subject"}), ElementsAre("interference spoofing"));
        EXPECT_EQ(track_km(), 0);
    }
};

TEST_F(Interference, ACachedFixFromTheWorkshopIsNoSpoofing) {
    park(five, {north(20'000)}, 10s);
    park(five, {p}, 2min);
    expect_believed_at(p);
}

TEST_F(Interference, NorIsOneCachedFixAmidAStay) {
    park(three, {p}, 2min);
    park(three, {north(20'000)}, 10s);
    park(three, {p}, 20s);
    expect_believed_at(p);
}

struct Tunnel : Interference, testing::WithParamInterface<const char*> {};

TEST_P(Tunnel, RepeatingThePortalIsNoSpoofing) {
    drive(three, -600, 0);
    for (int fix = 0; fix < 39; ++fix) {
        now += 10s;
        for (const std::string& code : three) {
            report(code, p, now, GetParam());
        }
    }
    park(three, {north(6000)}, 30s);
    expect_believed_at(north(6000));
    EXPECT_NEAR(track_km({{"code", "M-6071"}}), 6.45, 0.01);
}

INSTANTIATE_TEST_SUITE_P(WhateverTheSpeed, Tunnel, testing::Values(R"(,"speed":54)", R"(,"speed":0)", ""));

TEST_F(Interference, ALongTunnelDoesNotBreakTheTrack) {
    drive({"M-6071"}, -600, 0);
    now += 660s;
    drive({"M-6071"}, 9900, 10'500);
    EXPECT_THAT(show("tracks", {"fixes"}), ElementsAre("8"));
}

TEST_F(Interference, AReceiverThatRepeatsItselfWhileDrivingIsNotTrusted) {
    drive({"M-6071"}, -600, 0);
    after(10s, "M-6071", p, speed(54));
    EXPECT_THAT(show("units", {"quality", "reason", "age_s"}), ElementsAre("suspect frozen 10"));
}

struct Convergence : Interference, testing::WithParamInterface<std::pair<double, int>> {};

TEST_P(Convergence, UnitsThatWereApartAndLandOnOnePointAreHeld) {
    const auto [metres, silence_s] = GetParam();
    park(five, ring(metres), 1min);
    now += std::chrono::seconds(silence_s);
    park(five, {p}, 30s);
    expect_held_at(ring(metres));

    restart();
    for (int round = 0; round < 4; ++round) {
        now += 9min;
        park(five, {p}, 10s);
    }
    expect_held_at(ring(metres));
    park(five, ring(metres), 10s);
    EXPECT_THAT(show("units", {"quality", "age_s"}), Each("good 0"));
}

INSTANTIATE_TEST_SUITE_P(AtAnyDistance, Convergence,
                         testing::Values(std::pair(500.0, 0), std::pair(4000.0, 0), std::pair(9000.0, 180),
                                         std::pair(5000.0, 180), std::pair(300'000.0, 0)));

TEST_F(Interference, AFalsePositionThatGoesRoundACircleStaysFalse) {
    park(five, ring(1500), 1min);
    for (int step = 0; step < 40; ++step) {
        now += 10s;
        for (const std::string& code : five) {
            report(code, travel(p, step * 20, 300), now, speed(38));
        }
    }
    expect_held_at(ring(1500));
}

TEST_F(Interference, APositionThatIsRepeatedWithNoiseInATunnelIsNoSpoofing) {
    drive(three, -600, 0);
    for (int fix = 0; fix < 30; ++fix) {
        park(three, {travel(p, fix * 50, 3)}, 10s);
    }
    park(three, {north(6000)}, 30s);
    expect_believed_at(north(6000));
}

TEST_F(Interference, UnitsOfOneStationThatJumpTogetherAreHeld) {
    for (int fix = 0; fix < 10; ++fix) {
        now += 50s;
        park(three, {fix < 8 ? north(fix % 2 == 0 ? 3 : 0) : north(3000)}, 10s);
    }
    expect_held_at({p});
}

TEST_F(Interference, TwoPlacesThatAreSpoofedInTheSameSecondAreTwoAlerts) {
    const Codes six{"M-6071", "M-6072", "M-6073", "M-6074", "M-6075", "M-6076"};
    park(six, ring(5000), 1min);
    park(six, {north(50'000), north(90'000)}, 30s);
    EXPECT_THAT(events(), ElementsAre("interference", "interference"));
}

TEST_F(Interference, UnitsThatDriveToOneIncidentAreBelieved) {
    park(five, ring(1500), 1min);
    for (int step = 1; step <= 10; ++step) {
        now += 10s;
        for (std::size_t unit = 0; unit < five.size(); ++unit) {
            report(five[unit], between(ring(1500)[unit], p, step / 10.0), now, speed(54));
        }
    }
    park(five, {p}, 1min);
    expect_believed_at(p);
}

TEST_F(Interference, OneMoreUnitThatJumpsToASpoofedPlaceIsHeldAtOnce) {
    park(five, ring(5000), 1min);
    park(three, {p}, 30s);
    now += 4min;
    park(five, {p}, 10s);
    expect_held_at(ring(5000));
}

TEST_F(Interference, ADispatcherDismissesAFalseAlarmForAllItsUnits) {
    park(five, ring(5000), 1min);
    park(five, {p}, 1min);
    restart();
    const services::Dismissal dismissal = services::dismiss_alert(pipeline(), 1, now);
    EXPECT_EQ(dismissal.units, five);
    EXPECT_EQ(dismissal.alert.acknowledged, now);
    EXPECT_THAT(metres_from({p}), Each(0));

    park(five, {p}, 1min);
    EXPECT_THAT(show("units", {"quality", "age_s"}), Each("good 0"));
    EXPECT_EQ(events().size(), 1);
    EXPECT_EQ(suspect_fixes(), 0);
    EXPECT_EQ(track_km(), 0);
    EXPECT_EQ(refusal([&] { services::dismiss_alert(pipeline(), 2, now); }), "there is no event 2");
}

TEST_F(Interference, AConvoyThatLosesItsFixAtOnePortalIsNoJamming) {
    drive(five, 0, 600);
    for (const std::string& code : five) {
        after(1s, code, at(0, 0));
    }
    EXPECT_THAT(events(), IsEmpty());
}

struct Verdicts : Field {
    const Codes one{"M-6073"};

    void add_base() { add({AssetLayer::stations, "M-607", p}); }

    std::vector<std::string> legs(bool are_trips) {
        std::vector<std::string> minutes;
        for (Row& row : rows(layers::legs_report(are_trips, {}))) {
            minutes.push_back(row["minutes"]);
        }
        return minutes;
    }
};

TEST_F(Verdicts, OneParkedUnitThatJumpsIsHeldThoughTimeBringsThePlaceWithinReach) {
    park(one, {p}, 10min);
    park(one, {north(8000)}, 5min);
    EXPECT_THAT(show("units", {"lat", "reason"}), ElementsAre("35.7 jump"));
    park(one, {p}, 10s);
    EXPECT_THAT(show("units", {"lat", "quality"}), ElementsAre("35.7 good"));
    EXPECT_EQ(track_km(), 0);
}

TEST_F(Verdicts, ComingBackUndoesARecoveryAndWithdrawsItsEvents) {
    add_base();
    park(one, {p}, 2min);
    park(one, {north(8000)}, 11min);
    EXPECT_THAT(metres_from({north(8000)}), ElementsAre(0));
    EXPECT_THAT(events(), ElementsAre("left_base"));
    park(one, {p}, 20s);
    EXPECT_THAT(show("positions", {"lat"}), Each("35.7"));
    EXPECT_THAT(events(), IsEmpty());
    EXPECT_THAT(show("events", {"kind", "withdrawn"}, suspect_too), ElementsAre("left_base true"));
    drive(one, 0, 300);
    EXPECT_THAT(events(), ElementsAre("left_base"));
}

TEST_F(Verdicts, AStrayFixOfAParkedUnitCausesNothing) {
    add_base();
    for (const Duration interval : {10s, 30s, 60s}) {
        park(one, {p}, 1min);
        after(interval, "M-6073", north(400), speed(0));
        after(interval, "M-6073", p, speed(0));
    }
    EXPECT_THAT(show("events", {"kind"}, suspect_too), IsEmpty());
    for (const int metres : {900, 900, 0}) {
        after(1min, "M-6073", north(metres), speed(0));
    }
    EXPECT_THAT(events(), IsEmpty());
    EXPECT_EQ(track_km(), 0);
    EXPECT_THAT(legs(true), IsEmpty());
}

TEST_F(Verdicts, NorDoesAColdStart) {
    add_base();
    for (const Duration interval : {10s, 60s}) {
        now += 8h;
        after(0s, "M-6073", north(2000), speed(0));
        for (int fix = 0; fix < 4; ++fix) {
            after(interval, "M-6073", p, speed(0));
        }
    }
    EXPECT_THAT(events(), IsEmpty());
    EXPECT_EQ(track_km(), 0);
    EXPECT_EQ(suspect_fixes(), 2);
}

TEST_F(Verdicts, ABacklogThatBeginsWithAFalseFixLosesOnlyThatOne) {
    const Time start = now - 1h;
    report("M-6073", north(8850), now);
    report("M-6073", north(30'000), start - 10s);
    for (int fix = 0; fix < 60; ++fix) {
        report("M-6073", north(fix * 150), start + fix * 10s);
    }
    EXPECT_EQ(suspect_fixes(), 1);
    EXPECT_NEAR(track_km(), 8.85, 0.001);
}

TEST_F(Verdicts, TheOrderOfArrivalChangesNeitherTheTrackNorItsEvents) {
    add({AssetLayer::hospitals, "visited", north(3000)});
    std::vector<std::pair<double, double>> visit;
    for (int fix = 0; fix <= 130; ++fix) {
        const bool is_there = fix >= 20 && fix <= 110;
        visit.emplace_back(fix == 60 ? 9000 : 150 * (std::min(fix, 20) + std::max(fix - 110, 0)),
                           is_there ? 0 : 54);
    }
    std::vector<int> order(visit.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::minstd_rand random(1405);
    const Time start = now - 1h;
    for (const char* code : {"M-6071", "M-6072", "M-6073"}) {
        report(code, north(6000), now);
        for (const int fix : order) {
            report(code, north(visit[fix].first), start + fix * 10s, speed(visit[fix].second));
        }
        EXPECT_THAT(show("events", {"kind", "time", "late"}, {{"code", code}}),
                    ElementsAre("reached_hospital 2026-01-05T07:03:20Z true",
                                "left_hospital 2026-01-05T07:18:40Z true"));
        EXPECT_NEAR(track_km({{"code", code}}), 6, 0.001);
        std::shuffle(order.begin(), order.end(), random);
    }
    EXPECT_EQ(suspect_fixes(), 3);
    // The first unit's backlog came newest first, and that must not have published anything twice.
    EXPECT_EQ(show("events", {"kind"}, {{"code", "M-6071"}, {"quality", "all"}}).size(), 2);
}

TEST_F(Verdicts, ABasementIsOneStopBetweenTwoTrips) {
    drive(one, 0, 1500);
    now += 9h;
    drive(one, 1500, 3000);
    EXPECT_EQ(legs(true).size(), 2);
    EXPECT_EQ(legs(false).size(), 1);
}

TEST_F(Verdicts, PassingAHospitalWhileSayingZeroIsNoArrival) {
    add({AssetLayer::hospitals, "passed", north(900)});
    add({AssetLayer::hospitals, "visited", north(1800)});
    drive(one, 0, 1800, speed(0));
    park(one, {north(1800)}, 20s);
    EXPECT_THAT(show("events", {"kind", "subject"}), ElementsAre("reached_hospital visited"));
    EXPECT_EQ(suspect_fixes(), 0);
}

TEST_F(Verdicts, NorIsItWithAFixEverySecond) {
    add({AssetLayer::hospitals, "passed", north(400)});
    for (int metres = 0; metres < 800; metres += 11) {
        after(1s, "M-6073", north(metres), speed(0));
    }
    EXPECT_THAT(events(), IsEmpty());
}

struct Clocks : Field {};

TEST_F(Clocks, OneFixDatedAheadDoesNotFreezeTheMarker) {
    drive({"M-6073"}, 0, 600);
    now += 10s;
    report("M-6073", north(750), now + 3min, speed(54));
    drive({"M-6073"}, 750, 1650);
    EXPECT_THAT(metres_from({north(1650)}), ElementsAre(0));
    EXPECT_EQ(suspect_fixes(), 1);
    EXPECT_NEAR(track_km(), 1.5, 0.001);
}

TEST_F(Clocks, ASteadyOffsetIsCorrectedAndEachFixIsStillStoredOnce) {
    const Time start = now;
    for (const auto& [code, ahead] : {std::pair("M-6071", -10min), {"M-6072", 60min}}) {
        now = start;
        for (int fix = 0; fix < 12; ++fix) {
            report(code, north(fix * 150), (now += 10s) + ahead, speed(54));
        }
        restart();
        for (int fix = 0; fix < 12; ++fix) {
            report(code, north(fix * 150), start + (fix + 1) * 10s + ahead, speed(54));
        }
        EXPECT_EQ(show("positions", {"time"}, {{"code", code}, {"quality", "all"}}).size(), 12);
        EXPECT_EQ(show("positions", {"time", "sent_time"}, {{"code", code}}).back(),
                  to_rfc3339(now) + " " + to_rfc3339(now + ahead));
    }
    EXPECT_THAT(show("units", {"age_s", "stale", "reason"}), Each("0 false clock_offset"));
    EXPECT_THAT(events(), ElementsAre("clock_corrected", "clock_corrected"));
}

TEST_F(Clocks, EditsToTheRegistryDoNotDelayTheCorrection) {
    for (int fix = 0; fix < 8; ++fix) {
        add({AssetLayer::stations, fmt::format("M-60{}", fix + 1), p});
        report("M-6093", p, (now += 10s) - 10min);
    }
    EXPECT_THAT(show("units", {"age_s", "reason"}), ElementsAre("0 clock_offset"));
}

TEST_F(Clocks, ABacklogIsNotTakenForASlowClock) {
    const Time start = now - 1h;
    for (int fix = 0; fix < 60; ++fix) {
        now += 3s;
        report("M-6073", p, start + fix * 10s);
    }
    EXPECT_THAT(show("positions", {"quality", "sent_time"}), Each("good -"));
}

TEST_F(Clocks, ASlowClockThatIsSetIsBelievedAtOnce) {
    for (int fix = 0; fix < 12; ++fix) {
        report("M-6073", p, (now += 10s) - 90s);
    }
    after(10s, "M-6073", p);
    EXPECT_THAT(show("units", {"time", "quality"}), ElementsAre(to_rfc3339(now) + " good"));
}

struct TwoDevices : Field {
    void SetUp() override {
        add({AssetLayer::units, "M-6073"});
        bind("box", "M-6073");
        bind("phone", "M-6073");
    }
};

TEST_F(TwoDevices, WithClocksThatDifferMakeOneTrackAndEachKeepsItsOwn) {
    for (int fix = 0; fix < 60; ++fix) {
        after(10s, "box", north(fix * 150));
        report("phone", north(fix * 150), now - 15s);
    }
    EXPECT_NEAR(track_km(), 8.85, 0.001);
    EXPECT_NEAR(track_km({{"device", "phone"}}), 8.85, 0.001);
    EXPECT_NEAR(track_km({{"device", "box"}}), 8.85, 0.001);
    EXPECT_EQ(suspect_fixes(), 0);
    EXPECT_THAT(events(), IsEmpty());
}

TEST_F(TwoDevices, TheUnitFollowsTheBoxAndNotThePhoneOnTheDeskEvenOnceTheBoxSleeps) {
    park({"phone", "box"}, {p}, 1min);
    for (int metres = 150; metres <= 4050; metres += 150) {
        after(10s, "phone", p, speed(0));
        report("box", north(metres), now + 1s, speed(54));
    }
    restart();
    park({"phone"}, {p}, 3min);
    EXPECT_THAT(metres_from({north(4050)}), ElementsAre(0));
    EXPECT_THAT(show("events", {"kind", "subject"}), ElementsAre("devices_disagree phone"));
    EXPECT_NEAR(track_km(), 4.05, 0.001);
}

TEST_F(TwoDevices, NorWhenTheBoxIsSilentInATunnel) {
    park({"box", "phone"}, {p}, 1min);
    drive({"box"}, 0, 600);
    park({"phone"}, {p}, 3min);
    EXPECT_THAT(metres_from({north(600)}), ElementsAre(0));
    EXPECT_THAT(events(), ElementsAre("devices_disagree"));
}

TEST_F(TwoDevices, AWiredBoxIsFollowedThoughThePhoneSpokeFirstAndThenWentHome) {
    for (int metres = 0; metres <= 3000; metres += 150) {
        after(10s, "phone", north(metres), speed(54));
        after(1s, "box", p, R"(,"speed":0,"ignition":false)");
    }
    EXPECT_THAT(metres_from({p}), ElementsAre(0));
    EXPECT_EQ(track_km(), 0);
    EXPECT_THAT(show("events", {"kind", "subject"}), ElementsAre("devices_disagree phone"));
}

TEST_F(TwoDevices, ThePhoneTakesOverWhenTheBoxDies) {
    for (int metres = 0; metres <= 3000; metres += 150) {
        now += 10s;
        if (metres < 900) {
            report("box", north(metres), now - 1s, speed(54));
        }
        report("phone", north(metres), now, speed(54));
    }
    EXPECT_THAT(metres_from({north(3000)}), ElementsAre(0));
    EXPECT_NEAR(track_km(), 3, 0.001);
    EXPECT_THAT(events(), IsEmpty());
}

TEST_F(TwoDevices, APhoneOnTehransTimeIsOneEventAndLeavesTheUnitGood) {
    for (int fix = 0; fix < 12; ++fix) {
        after(10s, "box", p);
        report("phone", p, now + 210min);
    }
    EXPECT_THAT(show("events", {"kind", "code", "subject"}), ElementsAre("clock_ahead M-6073 phone"));
    EXPECT_THAT(show("units", {"quality"}), ElementsAre("good"));
}

TEST_F(Field, IgnitionAndBatteryAreKeptAlsoFromAHeartbeat) {
    const auto take = [&](const decode::Report& report) {
        pipeline().commit(now += 10s,
                          [&](services::IngestTransaction& transaction) { transaction.take(report, {now}); });
    };
    take({.id = "M-6073", .position = p, .ignition = true, .battery_percent = 80});
    take({.id = "M-6073", .is_heartbeat = true, .ignition = false});
    for (int pass = 0; pass < 2; ++pass) {
        EXPECT_THAT(show("positions", {"ignition", "battery"}), ElementsAre("true 80"));
        EXPECT_THAT(show("units", {"ignition", "battery", "quality"}), ElementsAre("false 80 good"));
        pipeline().commit(now,
                          [](services::IngestTransaction& transaction) { transaction.store().seal_all(); });
    }
}

}  // namespace
}  // namespace didban::test
