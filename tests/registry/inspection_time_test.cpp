#include "registry/inspections/inspection_time.hpp"

#include <gtest/gtest.h>

#include "util/error.hpp"

namespace didban::registry {
namespace {

using namespace std::chrono_literals;

const Time arrival = from_epoch_ms(1'750'000'000'000);
const Time visit = arrival - 3h;
const Time last_contact = arrival - 5h;

std::pair<Time, std::string> decided(const SenderTimes& given) {
    const InspectionTime result = decide_inspection_time(given, arrival);
    return {result.time, result.source};
}

std::pair<Time, std::string> as(Time time, const char* source) {
    return {time, source};
}

TEST(InspectionTime, ARightClockIsBelieved) {
    EXPECT_EQ(decided({}), as(arrival, "given"));
    EXPECT_EQ(decided({visit}), as(visit, "given"));
    EXPECT_EQ(decided({visit, arrival, last_contact}), as(visit, "given"));
    EXPECT_EQ(decided({arrival + 20s}), as(arrival, "given"));
}

TEST(InspectionTime, ASteadyErrorIsTakenOut) {
    for (const Duration error :
         {Duration(1h), Duration(-210min), Duration(24h * 400), -visit.time_since_epoch()}) {
        EXPECT_EQ(decided({visit + error, arrival + error, last_contact}), as(visit, "corrected"));
        EXPECT_EQ(decided({visit + error, arrival + error}), as(visit, "corrected"));
    }
}

TEST(InspectionTime, AClockThatWentWrongAfterTheVisitDoesNotMoveIt) {
    EXPECT_EQ(decided({visit, from_epoch_ms(60'000), last_contact}), as(visit, "given"));
}

TEST(InspectionTime, AClockThatWasPutRightAfterTheVisitGivesTheEarliestPossibleTime) {
    EXPECT_EQ(decided({.after = last_contact}), as(last_contact, "estimated"));
    EXPECT_EQ(decided({visit + 48h, arrival, last_contact}), as(last_contact, "estimated"));
    EXPECT_EQ(decided({from_epoch_ms(60'000), arrival, last_contact}), as(last_contact, "estimated"));
}

TEST(InspectionTime, WithNothingToCorrectItATimeIsNeverInTheFutureNorIn1970) {
    EXPECT_EQ(decided({visit + 48h}), as(arrival, "estimated"));
    EXPECT_THROW(decided({from_epoch_ms(60'000)}), InputError);
}

}  // namespace
}  // namespace didban::registry
