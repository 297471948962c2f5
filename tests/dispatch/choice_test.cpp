#include <rapidcheck.h>

#include "geo/geodesy.hpp"
#include "town.hpp"

namespace didban::test {
namespace {

using namespace dispatch;

using testing::HasSubstr;

TEST(Choice, AUnitWithTwoRolesIsKeptForTheOneThatNobodyElseHas) {
    Town town;
    town.add("both", "fire;rescue", 1);
    town.add("far", "fire", 5);
    town.add("farther", "fire", 6);
    const Recommendation reply = town.ask("vehicle-trapped");
    EXPECT_EQ(summary(reply), "fire:far rescue:both");
    EXPECT_EQ(reply.picks[0].reason.en, "as fire unit; both is sooner but is needed as rescue unit");
    EXPECT_EQ(reply.picks[0].runners_up.at(0).code, "farther");
    EXPECT_NEAR(reply.picks[1].journey->metres, 1109.5, 0.5);
    EXPECT_FALSE(reply.picks[1].journey->by_road);
}

TEST(Choice, OnlyAReachOver54MetresCountsAsOne) {
    Town town;
    town.add("unknown", "aerial", 1);
    town.add("exactly", "aerial", 2).reach_m = 54;
    EXPECT_THAT(summary(town.ask("residential-high")),
                testing::StartsWith("aerial:unknown !3 fire !1 aerial"));
    EXPECT_EQ(town.ask("residential-high").shortfalls[1].reason.en,
              "no unit is registered as ladder or platform with a reach over 54 m");
    town.add("tall", "aerial", 0.5).reach_m = 56;
    EXPECT_THAT(summary(town.ask("residential-high")),
                testing::StartsWith("aerial:tall aerial:unknown !3 fire !1 rescue"));
}

TEST(Choice, ALadderThatIsTooShortForTheBuildingGoesOnlyIfNoOtherCan) {
    Town town;
    town.add("short", "aerial;cushion", 1).reach_m = 18;
    const auto ladder = [&](const std::string& facts) {
        return town.ask("other", facts, "1 aerial").picks.at(0);
    };
    EXPECT_EQ(ladder("height=24").warnings.at(0).en, "its reach of 18 m is short of the building's 24 m");
    town.add("tall", "aerial", 5).reach_m = 24;
    EXPECT_EQ(ladder("height=24").code, "tall");
    EXPECT_EQ(ladder("height=24").reason.en, "arrives soonest of those that are not too short for 24 m");
    EXPECT_EQ(ladder("height=18").code, "short");
    EXPECT_EQ(ladder("height=60").code, "short");
    EXPECT_EQ(ladder("").code, "short");
    town.add("unmeasured", "aerial", 2);
    EXPECT_EQ(ladder("height=24").warnings.at(0).en, "its reach is not recorded");
}

TEST(Choice, TheScenarioOtherNeedsOnlyItsExtraUnits) {
    Town town;
    town.add("engine", "fire", 1);
    town.add("rescuer", "rescue", 2);
    EXPECT_EQ(summary(town.ask("other")), "");
    EXPECT_THAT(town.ask("other").notes.at(0).en, HasSubstr("choose the roles"));
    EXPECT_EQ(summary(town.ask("Other", "", "1 rescue")), "rescue:rescuer");
}

TEST(Choice, AFireUnitServesAsATeamUnlessItHasNoWater) {
    Town town;
    town.add("dry", "fire_team", 1).water_l = 0;
    town.add("engine", "fire", 2);
    EXPECT_EQ(summary(town.ask("bin")), "fire_team:engine");
    EXPECT_EQ(summary(town.ask("alarm-reported")), "fire_team:dry");
    EXPECT_EQ(summary(town.ask("residential-low-trapped")), "fire:engine !1 fire");
}

TEST(Choice, ACushionRidesOnAVehicleThatIsGoingAnyway) {
    Town town;
    town.add("engine", "fire", 1);
    town.add("van", "cushion", 2);
    town.add("rescue", "rescue;cushion", 3);
    EXPECT_EQ(summary(town.ask("self-immolation-low")), "fire:engine cushion:van");
    EXPECT_EQ(summary(town.ask("self-immolation-high")),
              "fire:engine cushion:rescue rescue:rescue !1 aerial");
}

TEST(Choice, MetroStationsGetTheUnitsNearestToEach) {
    Town town;
    for (const int north : {-6, -5, 5, 6}) {
        town.add(fmt::format("{}", north), "fire", north);
    }
    const Recommendation staged = town.ask("metro-tunnel-train", "", "", {at(35.72, 51.4), at(35.68, 51.4)});
    EXPECT_THAT(summary(staged), testing::StartsWith("fire:5 fire:6 fire:-5 fire:-6 !"));
    EXPECT_EQ(staged.picks[2].stage, 2);
    const Recommendation unplaced = town.ask("metro-tunnel-train");
    EXPECT_EQ(unplaced.shortfalls[0].count, 4);
    EXPECT_THAT(unplaced.shortfalls[0].reason.en, HasSubstr("give the places of the metro stations"));
}

TEST(Choice, AShortfallSaysWhetherUnitsAreBusyOrTaken) {
    Town town;
    town.add("only", "fire;rescue", 1);
    EXPECT_EQ(summary(town.ask("vehicle-trapped")), "fire:only !1 rescue");
    EXPECT_THAT(town.ask("vehicle-trapped").shortfalls[0].reason.en, HasSubstr("already picked"));
    town.units[0].is_free = false;
    EXPECT_THAT(town.ask("vehicle").shortfalls[0].reason.en, HasSubstr("(1 busy"));
}

TEST(Choice, AUnitThatWasSentCountsBeforeANearerOne) {
    Town town;
    town.add("near", "fire", 1);
    town.add("sent", "fire", 9);
    town.units[1].is_free = false;
    town.units[1].sent_to = 0;
    EXPECT_EQ(summary(town.ask("vehicle")), "fire:sent");
    EXPECT_EQ(summary(town.ask("vehicle", "", "1 fire")).size(), std::string("fire:sent fire:near").size());
}

TEST(Choice, AUnitThatCannotBePlacedComesLastAndWithAWarning) {
    Town town;
    town.add("lost", "fire", 0);
    town.units[0].position_source = Responder::nowhere;
    town.add("far", "fire", 300);
    const Recommendation reply = town.ask("office-low");
    EXPECT_EQ(summary(reply), "fire:far fire:lost");
    EXPECT_FALSE(reply.picks[1].journey);
    EXPECT_THAT(reply.picks[1].warnings.at(0).en, HasSubstr("not known"));
}

/// More places filled, then earlier ones, then less time.
struct Merit {
    int filled = 0;
    int earliness = 0;
    double seconds = 0;
};

Merit by_brute_force(const Town& town, std::span<const Need> places, std::vector<bool>& taken) {
    if (places.empty()) {
        return {};
    }
    Merit best = by_brute_force(town, places.subspan(1), taken);
    for (std::size_t unit = 0; unit < taken.size(); ++unit) {
        const Responder& responder = town.units[unit];
        if (taken[unit] || !responder.is_free || !responder.capability->has(places[0].role)) {
            continue;
        }
        taken[unit] = true;
        Merit merit = by_brute_force(town, places.subspan(1), taken);
        taken[unit] = false;
        merit = {merit.filled + 1, merit.earliness + static_cast<int>(places.size()),
                 merit.seconds + responder.turnout_s + town.rules.fixed_s +
                     distance_m(responder.position, town.place) / 25 * 3.6};
        best = std::tuple(merit.filled, merit.earliness, -merit.seconds) >
                       std::tuple(best.filled, best.earliness, -best.seconds)
                   ? merit
                   : best;
    }
    return best;
}

TEST(Choice, IsAsGoodAsBruteForce) {
    const std::vector<std::string> roles{"fire", "rescue", "aerial", "hazmat"};
    const auto below = [](int end) { return *rc::gen::resize(100, rc::gen::inRange(0, end)); };
    EXPECT_TRUE(rc::check([&] {
        Town town;
        for (int unit = below(11); unit > 0; --unit) {
            town.add(std::to_string(unit), roles[below(4)] + ";" + roles[below(4)], below(2000) / 100.0);
            town.units.back().is_free = below(6) > 0;
            town.units.back().turnout_s = 60 * below(2);
        }
        std::vector<Need> places{{"fire"}};
        std::string extra;
        for (int place = below(5); place > 0; --place) {
            extra += "1 " + places.emplace_back(Need{roles[below(4)]}).role + ";";
        }
        std::vector<bool> taken(town.units.size());
        const Merit best = by_brute_force(town, places, taken);
        const Recommendation reply = town.ask("vehicle", "", extra);
        std::set<std::string> sent;
        double seconds = 0;
        for (const Pick& pick : reply.picks) {
            RC_ASSERT(sent.insert(pick.code).second);
            seconds += pick.journey->seconds;
        }
        for (const Pick& pick : reply.picks) {
            const auto spare = std::ranges::count_if(town.units, [&](const Responder& unit) {
                return unit.is_free && unit.capability->has(pick.need.role) &&
                       !sent.contains(unit.capability->code);
            });
            RC_ASSERT(std::ssize(pick.runners_up) == std::min<std::ptrdiff_t>(spare, 2));
        }
        RC_ASSERT(std::ssize(sent) == best.filled);
        RC_ASSERT(sent.size() + reply.shortfalls.size() == places.size());
        RC_ASSERT(std::abs(seconds - best.seconds) < 0.01);
    }));
}

}  // namespace
}  // namespace didban::test
