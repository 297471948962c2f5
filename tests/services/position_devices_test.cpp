// Trackers with wrong clocks, units with two trackers, and what a tracker says of itself.

#include "services/field.hpp"
#include "services/fleet/unit_actions.hpp"

namespace didban::test {
namespace {

using registry::AssetLayer;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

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
