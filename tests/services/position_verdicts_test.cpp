// Stray fixes, and the verdicts that later fixes change.

#include <random>

#include "layers/reports/report.hpp"
#include "services/field.hpp"

namespace didban::test {
namespace {

using registry::AssetLayer;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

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

}  // namespace
}  // namespace didban::test
