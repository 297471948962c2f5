#include "town.hpp"

namespace didban::test {
namespace {

using namespace dispatch;

using testing::HasSubstr;

/// What an empty town is short of is exactly what the scenario needs.
std::string needs_of(const std::string& scenario, const std::string& facts = "") {
    const Recommendation reply = Town().ask(scenario, facts, "", {at(35.71, 51.4), at(35.69, 51.4)});
    std::map<std::string, int> counts;
    for (const Shortfall& shortfall : reply.shortfalls) {
        counts[shortfall.role] += shortfall.count;
    }
    std::string text = fmt::format("P{}", reply.scenario.priority);
    for (const auto& [role, count] : counts) {
        text += fmt::format(" {}={}", role, count);
    }
    for (const Bilingual& agency : reply.scenario.notify) {
        text += " +" + agency.en;
    }
    return text;
}

TEST(Protocol, EachScenarioNeedsWhatTheSourceSays) {
    const std::map<std::string, std::string> expected{
        {"residential-low", "P1 fire=1"},
        {"residential-low-trapped", "P1 fire=2"},
        {"residential-mid", "P1 aerial=1 breathing_air=1 cushion=1 fire=2 rescue=1"},
        {"residential-high", "P1 aerial=2 breathing_air=1 cushion=1 fire=3 rescue=1"},
        {"residential-meter", "P1 fire=1"},
        {"school-occupied", "P1 aerial=1 breathing_air=1 cushion=1 fire=2 rescue=1"},
        {"school-empty", "P1 fire=1"},
        {"vehicle", "P1 fire=1"},
        {"vehicle-trapped", "P1 fire=1 rescue=1"},
        {"vehicle-highway", "P1 fire=2"},
        {"vehicle-highway-trapped", "P1 fire=2 rescue=1"},
        {"vehicle-tunnel", "P1 breathing_air=1 fan=1 fire=2 rescue=1 +road authority"},
        {"shop-small", "P1 fire=1"},
        {"shop-small-spreading", "P1 fire=2"},
        {"shop-large", "P1 breathing_air=1 fire=2"},
        {"assembly",
         "P1 aerial=1 breathing_air=1 cushion=1 fire=3 rescue=1 water_tanker=1 +crisis headquarters"},
        {"industrial-small", "P1 breathing_air=1 fire=2 water_tanker=1"},
        {"industrial-large",
         "P1 aerial=1 breathing_air=1 fire=3 foam_tender=1 water_tanker=2 +crisis headquarters"},
        {"fuel-station",
         "P1 breathing_air=1 fire=3 foam_carrier=1 foam_tender=2 hazmat=1 water_tanker=2 +crisis "
         "headquarters +refinery"},
        {"refinery",
         "P1 breathing_air=1 fire=4 foam_carrier=1 foam_tender=2 hazmat=1 water_tanker=2 +crisis "
         "headquarters +refinery"},
        {"explosion", "P1 fire=1"},
        {"explosion-trapped", "P1 fire=1 rescue=1"},
        {"fuel-tanker",
         "P1 fire=3 foam_carrier=1 foam_tender=2 hazmat=1 water_tanker=2 +crisis headquarters +refinery HSE"},
        {"aircraft-risk", "P1 breathing_air=1 fire=2 foam_carrier=1 foam_tender=2 rescue=1 water_tanker=2"},
        {"aircraft-crash",
         "P1 breathing_air=2 fire=4 foam_carrier=2 foam_tender=3 rescue=2 water_tanker=3 +crisis "
         "headquarters"},
        {"clinic", "P1 fire=2 hazmat=1 rescue=1"},
        {"care-home", "P1 fire=2 rescue=1"},
        {"hospital", "P1 aerial=1 breathing_air=2 cushion=1 fire=3 hazmat=1 rescue=2 +crisis headquarters"},
        {"sensitive-grounds", "P1 fire=1"},
        {"sensitive-low", "P1 fire=2 +crisis headquarters"},
        {"sensitive-high", "P1 aerial=1 cushion=1 fire=2 rescue=1 +crisis headquarters"},
        {"office-low", "P1 fire=2"},
        {"office-high", "P1 aerial=1 breathing_air=1 cushion=1 fire=2 +crisis headquarters"},
        {"bin", "P2 fire_team=1"},
        {"bin-near-vehicle", "P1 fire=1"},
        {"open-small", "P2 fire_team=1"},
        {"open-large", "P1 fire=1"},
        {"metro-station-train",
         "P1 breathing_air=2 communications=1 fire=4 rescue=2 water_tanker=1 +crisis headquarters +metro"},
        {"metro-tunnel-train",
         "P1 breathing_air=2 communications=1 fire=4 rescue=2 water_tanker=1 +crisis headquarters +metro"},
        {"metro-premises", "P1 breathing_air=1 fire=2 rescue=1 +metro"},
        {"train-passengers",
         "P1 breathing_air=1 fire=3 foam_tender=1 rescue=2 water_tanker=1 +crisis headquarters +railway"},
        {"train-empty",
         "P1 fire=2 foam_carrier=1 foam_tender=1 hazmat=1 water_tanker=1 +crisis headquarters +railway"},
        {"self-immolation-low", "P1 cushion=1 fire=1 +social emergency service"},
        {"self-immolation-high", "P1 aerial=1 cushion=1 fire=1 rescue=1 +social emergency service"},
        {"street-electrical", "P2 fire_team=1"},
        {"smoke-sighted", "P1 fire=1"},
        {"alarm-automatic", "P1 fire=1"},
        {"alarm-reported", "P2 fire_team=1"},
        {"medical-ambulance", "P1 ambulance=1"},
        {"medical-physician", "P1 physician=1"},
        {"medical-motorcycle", "P1 motorcycle=1"},
        {"medical-bus", "P1 bus=1"},
        {"medical-boat", "P1 boat=1"},
        {"medical-aircraft", "P1 aircraft=1"}};
    std::vector<Scenario> scenarios = all_scenarios(Standards());
    // This one is not a row of the table, and needs nothing by itself.
    EXPECT_EQ(std::erase_if(scenarios,
                            [](const Scenario& one) { return one.name == "other" && one.needs.empty(); }),
              1);
    EXPECT_EQ(scenarios.size(), expected.size());
    EXPECT_EQ(std::ranges::count(scenarios, false, &Scenario::is_ours), 48);
    for (const Scenario& scenario : scenarios) {
        EXPECT_EQ(needs_of(scenario.name), expected.at(scenario.name)) << scenario.name;
    }
}

TEST(Protocol, FactsAddTheirResources) {
    EXPECT_EQ(needs_of("shop-small-spreading", "floors_above"), "P1 aerial=1 cushion=1 fire=2");
    EXPECT_EQ(needs_of("shop-large", "Trapped، floors-above"),
              "P1 aerial=1 breathing_air=1 cushion=1 fire=2 rescue=1");
    EXPECT_EQ(needs_of("industrial-small", "trapped;hazardous"),
              "P1 breathing_air=1 fire=2 hazmat=1 rescue=1 water_tanker=1");
    EXPECT_THAT(needs_of("industrial-large", "trapped,hazardous"), HasSubstr("hazmat=1 rescue=1"));
    EXPECT_THAT(needs_of("refinery", "aerial_needed"), HasSubstr("aerial=1"));
    EXPECT_THAT(needs_of("fuel-station", "aerial_needed"), HasSubstr("aerial=1"));
    EXPECT_THAT(needs_of("office-high", "trapped"), HasSubstr("rescue=1"));
    EXPECT_EQ(needs_of("clinic", "above_third_floor"), "P1 aerial=1 cushion=1 fire=2 hazmat=1 rescue=1");
}

TEST(Protocol, ATallStructureGetsOneCushion) {
    EXPECT_EQ(needs_of("school-empty", "floors=3,height=15"), "P1 fire=1");
    EXPECT_EQ(needs_of("school-empty", "floors=۴"), "P1 cushion=1 fire=1");
    EXPECT_EQ(needs_of("school-empty", "height=15.5"), "P1 cushion=1 fire=1");
    EXPECT_EQ(needs_of("residential-mid", "floors=6"), needs_of("residential-mid"));
    EXPECT_EQ(needs_of("medical-ambulance", "floors=9"), "P1 ambulance=1");
}

TEST(Protocol, AFactThatChangesNothingIsPointedOut) {
    EXPECT_THAT(Town().ask("vehicle", "trapped").notes.front().en,
                HasSubstr("'people trapped' adds nothing"));
}

TEST(Protocol, WhatCannotBeReadIsNamed) {
    EXPECT_THAT(refusal([] { Town().ask("residental-mid"); }), HasSubstr("did you mean 'residential-mid'"));
    EXPECT_THAT(refusal([] { parse_facts("traped"); }), HasSubstr("did you mean 'trapped'"));
    EXPECT_THAT(refusal([] { parse_facts("floors=many"); }), HasSubstr("floors must be a number"));
    for (const char* needs : {"fire", "0 fire", "1 fire [if trapped", "1[", "1 fire]", "two fire"}) {
        EXPECT_THAT(refusal([&] { parse_needs(needs); }), HasSubstr("is not a count and a role")) << needs;
    }
    EXPECT_THAT(refusal([] { parse_needs("1 fire [soon]"); }), HasSubstr("no condition [soon]"));
    EXPECT_THAT(refusal([] { parse_needs("40 fire; 40 rescue"); }), HasSubstr("more than 60"));
    EXPECT_THAT(refusal([] { parse_stages("51.4,35.7"); }), HasSubstr("swapped"));
}

}  // namespace
}  // namespace didban::test
