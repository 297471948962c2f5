#include <gtest/gtest.h>

#include <random>

#include "routing/calibration/fit.hpp"

namespace didban::test {
namespace {

using namespace routing;

constexpr std::size_t motorway = 0;
constexpr std::size_t primary = 4;
constexpr std::size_t residential = 11;
const Uncalibrated default_settings{{}, 60};

/// Makes runs that take 70 s, and drive at 55 km/h on primary roads and 20 km/h on residential ones. Driving
/// takes half as long again from 17:00 to 19:00. Turnout takes 50 s by day and 100 s before 06:00.
/// `late_share` of the arrivals are pressed up to ten minutes late.
std::vector<Run> made_up_runs(int count, double late_share, unsigned seed = 1403) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> share;
    std::normal_distribution<double> noise;
    std::vector<Run> runs;
    for (int index = 0; index < count; ++index) {
        Run& run = runs.emplace_back(Run{index, static_cast<int>(random() % hours_a_day)});
        run.whole.road_m[primary] = 3000 * share(random);
        run.whole.road_m[residential] = 1000 * share(random);
        const double usual_s =
            run.whole.road_m[primary] * 3.6 / 55 + run.whole.road_m[residential] * 3.6 / 20;
        const bool is_rush_hour = run.hour == 17 || run.hour == 18;
        run.whole.seconds = 70 + usual_s * (is_rush_hour ? 1.5 : 1) + 12 * noise(random);
        if (share(random) < late_share) {
            run.whole.seconds += 600 * share(random);
        }
        run.turnout_s = (run.hour < 6 ? 100 : 50) + 8 * noise(random);
    }
    return runs;
}

TravelRules rules_at(const Calibration& calibration, int hour) {
    TravelRules rules;
    calibration.apply(rules, hour);
    return rules;
}

TEST(Calibration, FindsTheTruthAlthoughAFifthOfArrivalsArePressedLate) {
    const Calibration found = fit_calibration(made_up_runs(800, 0.2), default_settings, true).calibration;
    const TravelRules at_noon = rules_at(found, 12);
    EXPECT_NEAR(at_noon.fixed_s, 70, 5);
    EXPECT_NEAR(at_noon.road_kmh[primary], 55, 3);
    EXPECT_NEAR(at_noon.road_kmh[residential], 20, 1.2);
    EXPECT_NEAR(at_noon.road_kmh[primary] / rules_at(found, 17).road_kmh[primary], 1.5, 0.1);
    EXPECT_NEAR(found.turnout_s.value()[3], 100, 6);
    EXPECT_NEAR(found.turnout_s.value()[12], 50, 6);
}

TEST(Calibration, ItsOwnJudgementHoldsOnOtherRuns) {
    const Fit fit = fit_calibration(made_up_runs(600, 0.15), default_settings, true);
    const Score other = score(made_up_runs(2000, 0.15, 7), default_settings, fit.calibration);
    EXPECT_NEAR(fit.cross_validated.travel.median_error_s, other.travel.median_error_s, 2);
    EXPECT_NEAR(other.travel.within_p90, 0.9, 0.04);
    EXPECT_NEAR(other.arrival.within_p90, 0.9, 0.04);
}

TEST(Calibration, KeepsTheSettingsWhereRunsAreFew) {
    std::vector<routing::Run> runs = made_up_runs(100, 0);
    for (std::size_t index = 0; index < runs.size(); ++index) {
        runs[index].whole.road_m[motorway] = index < 3 ? 5000 : 0;
        if (index >= 10) {
            runs[index].turnout_s.reset();
        }
    }
    const Calibration found = fit_calibration(runs, default_settings, true).calibration;
    EXPECT_TRUE(found.road_kmh[primary]);
    EXPECT_FALSE(found.road_kmh[motorway]);
    EXPECT_FALSE(found.turnout_s);
}

TEST(Calibration, KeepsSpeedsThatItCannotBeat) {
    std::vector<routing::Run> runs = made_up_runs(60, 0);
    for (routing::Run& run : runs) {
        run.whole.seconds = default_settings.rules.fixed_s + run.whole.driving_s(default_settings.rules);
    }
    EXPECT_FALSE(fit_calibration(runs, default_settings, true).calibration.fixed_s);
}

TEST(Calibration, TracksTellApartClassesThatWholeRunsCannot) {
    std::vector<routing::Run> runs;
    for (int index = 0; index < 60; ++index) {
        routing::Run& run = runs.emplace_back(
            routing::Run{.incident = index, .hour = 12, .whole = {70 + 60 + 180}, .legs = {{60}, {180}}});
        run.whole.road_m[primary] = run.legs[0].road_m[primary] = 1000;
        run.whole.road_m[residential] = run.legs[1].road_m[residential] = 1000;
    }
    const TravelRules found = rules_at(fit_calibration(runs, default_settings, true).calibration, 12);
    EXPECT_NEAR(found.road_kmh[primary], 60, 1);
    EXPECT_NEAR(found.road_kmh[residential], 20, 1);
    EXPECT_NEAR(found.fixed_s, 70, 2);
}

TEST(Calibration, FindsAStationWithASlowExit) {
    std::vector<routing::Run> runs = made_up_runs(400, 0.1);
    const auto place_of = [](std::int64_t station) {
        return Position{Latitude::degrees(35.7 + 0.01 * static_cast<double>(station)),
                        Longitude::degrees(51.4)};
    };
    for (routing::Run& run : runs) {
        run.station = std::to_string(run.incident % 4);
        run.start = place_of(run.incident % 4);
        run.whole.seconds += run.station == "2" ? 40 : 0;
    }
    const TravelRules found = rules_at(
        calibration_from(to_properties(fit_calibration(runs, default_settings, true).calibration)), 12);
    EXPECT_NEAR(fixed_seconds({place_of(1)}, found), 70, 5);
    EXPECT_NEAR(fixed_seconds({place_of(2)}, found), 110, 5);
    EXPECT_NEAR(fixed_seconds({place_of(9)}, found), 80, 5);
}

TEST(Calibration, ComesBackFromItsStoredForm) {
    const Properties stored =
        to_properties(fit_calibration(made_up_runs(50, 0), default_settings, true).calibration);
    EXPECT_EQ(stored.size(), 1 + 3 + 2 + 2 * hours_a_day);
    EXPECT_EQ(to_properties(calibration_from(stored)), stored);
}

}  // namespace
}  // namespace didban::test
