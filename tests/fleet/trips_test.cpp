#include "fleet/position/trips.hpp"

#include "support/support.hpp"

#include <random>

namespace didban::test {
namespace {

using namespace fleet;

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

/// Each leg as "trip FROM-TO METRES" or "stop FROM-TO", in seconds.
struct Legs : testing::Test {
    std::vector<std::string> legs;
    LegFinder finder{
        10min, [this](const Leg& leg) {
            legs.push_back(fmt::format("{} {}-{}{}", leg.is_trip ? "trip" : "stop",
                                       epoch_ms(leg.period.from) / 1000, epoch_ms(leg.period.to) / 1000,
                                       leg.is_trip ? fmt::format(" {:.0f}", leg.distance_m) : ""));
        }};
    int second = 0;
    double lat = 35.7;
    double metres = 0;

    /// A fix every ten seconds, each `step` degrees north of the last.
    void go(int fixes, double step, std::optional<double> speed) {
        for (; fixes > 0; --fixes, second += 10) {
            lat += step;
            metres += finder.add({from_epoch_ms(second * 1000L), at(lat, 51.4), Reading::of(speed)});
        }
    }
};

TEST_F(Legs, AStandingReceiverThatWandersMakesNoTripAndNoDistance) {
    for (const std::optional<double> speed : {std::optional(0.0), std::optional<double>()}) {
        for (int hop = 0; hop < 360; ++hop) {
            go(1, hop % 2 == 0 ? 0.0001 : -0.0001, speed);
        }
    }
    finder.finish();
    EXPECT_EQ(metres, 0);
    EXPECT_THAT(legs, ElementsAre("stop 0-7190"));
}

TEST_F(Legs, EightParkedHoursWithNoisySpeedsGainNothing) {
    std::minstd_rand random(1405);
    std::normal_distribution<double> noise(0, 5 / 111'000.0);
    for (const bool has_speed : {true, false}) {
        for (int fix = 0; fix < 2880; ++fix, second += 10) {
            const double kmh = random() % 10 == 0 ? static_cast<double>(1 + random() % 8) : 0;
            metres +=
                finder.add({from_epoch_ms(second * 1000L), at(35.7 + noise(random), 51.4 + noise(random)),
                            Reading::of(has_speed ? std::optional(kmh) : std::nullopt)});
        }
    }
    EXPECT_EQ(metres, 0);
}

TEST_F(Legs, APhoneIndoorsMakesNoTrip) {
    std::minstd_rand random(1405);
    std::normal_distribution<double> noise(0, 30 / 111'000.0);
    for (int fix = 0; fix < 2880; ++fix, second += 10) {
        metres += finder.add({.time = from_epoch_ms(second * 1000L),
                              .position = at(35.7 + noise(random), 51.4 + noise(random)),
                              .speed_kmh = Reading::of(0),
                              .accuracy_m = Reading::of(65)});
    }
    finder.finish();
    EXPECT_EQ(metres, 0);
    EXPECT_THAT(legs, ElementsAre("stop 0-28790"));
}

TEST_F(Legs, ATrafficLightIsNoStop) {
    go(30, 0, 0);
    go(10, 0.0005, 20);
    go(9, 0, 0);
    go(10, 0.0005, 20);
    go(30, 0, 0);
    go(5, -0.001, 40);
    finder.finish();
    EXPECT_THAT(legs, ElementsAre("stop 0-290", "trip 290-580 1110", "stop 580-880", "trip 880-930 555"));
}

TEST_F(Legs, ASleepingTrackerIsStillStoppedButAnUnheardDriveIsNoTrip) {
    go(1, 0, 0);
    second = 3600;
    go(1, 0, 0);
    second = 7200;
    go(1, 0.5, 0);
    finder.finish();
    EXPECT_EQ(metres, 0);
    EXPECT_THAT(legs, ElementsAre("stop 0-3600"));
}

TEST_F(Legs, NoFixesMakeNoLegs) {
    finder.finish();
    EXPECT_THAT(legs, IsEmpty());
}

}  // namespace
}  // namespace didban::test
