// Spoofing and jamming, and the tunnels and cached fixes that look like them.

#include "services/field.hpp"
#include "services/fleet/unit_actions.hpp"

namespace didban::test {
namespace {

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

}  // namespace
}  // namespace didban::test
