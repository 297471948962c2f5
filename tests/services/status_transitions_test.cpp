#include "decode/json/json.hpp"
#include "dispatch_centre.hpp"
#include "store/messages/outbox.hpp"

namespace didban::test {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

using Transitions = DispatchCentre;

TEST_F(Transitions, AnAmbulanceCarriesItsPatientAndGoesHome) {
    send_unit();
    EXPECT_THAT(
        say({"10-96", "10-97", "10-96", "10-97", "10-26", "10-24", "10-96", "10-97", "10-97", "10-8"}),
        ElementsAre("en_route", "on_scene", "transporting", "at_hospital", "at_hospital", "available",
                    "available", "available", "available", "at_base"));
    EXPECT_THAT(steps(), ElementsAre("en_route radio", "on_scene radio", "transporting radio",
                                     "at_hospital radio", "clear radio"));
    EXPECT_THAT(alerts(), IsEmpty());
}

TEST_F(Transitions, LeavingAHospitalFreesTheUnitOnlyAfterTheHandover) {
    send_unit();
    say({"10-96", "10-97", "10-96", "10-97"});
    EXPECT_THAT(say({"10-96", "10-97", "10-26", "10-96"}),
                ElementsAre("transporting", "at_hospital", "at_hospital", "available"));
    EXPECT_FALSE(is_on_mission());
}

TEST_F(Transitions, AFireEngineCarriesNoPatient) {
    unit = engine;
    send_unit();
    EXPECT_THAT(say({"10-96", "10-97", "10-96", "10-97"}),
                ElementsAre("en_route", "on_scene", "available", "available"));
    EXPECT_THAT(steps(), ElementsAre("en_route radio", "on_scene radio", "clear radio"));
}

TEST_F(Transitions, AnAmbulanceWithNobodyToCarryLeavesFreeAndNothingSaysWhy) {
    for (const std::string code : {"10-29", "10-32", "10-35"}) {
        send_unit();
        EXPECT_THAT(say({"10-96", "10-97", code, "10-4", "10-96"}),
                    ElementsAre("en_route", "on_scene", "on_scene", "on_scene", "available"));
        EXPECT_FALSE(is_on_mission());
        EXPECT_THAT(show("events", {"subject", "message_en"}), Each(Not(HasSubstr(code))));
    }
    send_unit();
    EXPECT_EQ(say({"10-96", "10-97", "10-96"}).back(), "transporting");
}

TEST_F(Transitions, AUnitThatIsReleasedDrivesHomeFree) {
    send_unit();
    say({"10-96"});
    close_incident();
    EXPECT_THAT(say({"10-96", "10-97"}), Each("available"));
}

TEST_F(Transitions, OutOfServiceIsLiftedOnlyOnPurpose) {
    for (const std::string breakdown : {"10-7", "10-31", "10-46", "10-53", "10-61"}) {
        EXPECT_THAT(
            say({breakdown, "10-19", "10-24", "10-96", "10-97", "10-39", "10-26", "unknown", "en_route"}),
            Each("out_of_service"));
        EXPECT_EQ(enter("10-24").now_holds.status, "out_of_service");
        EXPECT_THAT(offered(), ElementsAre(second_ambulance));
        EXPECT_THAT(say({"10-8", breakdown, "10-10"}), ElementsAre("at_base", "out_of_service", "available"));
    }
    say({"10-31"});
    EXPECT_EQ(enter("available").now_holds.status, "available");
}

TEST_F(Transitions, AUnitThatIsSentWhileOutOfServiceStaysSoUnlessItAnswers) {
    say({"10-7"});
    send_unit();
    EXPECT_EQ(status(), "dispatched");
    close_incident();
    EXPECT_EQ(status(), "out_of_service");
    send_unit();
    EXPECT_THAT(say({"10-96", "10-97", "10-24"}), ElementsAre("en_route", "on_scene", "available"));
}

TEST_F(Transitions, SayingReadyOrAtBaseDoesNotEndANewMission) {
    say({"10-8"});
    send_unit();
    EXPECT_THAT(say({"at_base", "10-8", "10-10", "available"}), Each("dispatched"));
    EXPECT_TRUE(is_on_mission());
    EXPECT_THAT(alerts(), IsEmpty());
    EXPECT_THAT(say({"10-96", "10-8"}), ElementsAre("en_route", "at_base"));
    EXPECT_THAT(alerts(), ElementsAre("turned_back"));
}

TEST_F(Transitions, TheRepeatedEndOfOneMissionDoesNotEndTheNext) {
    send_unit();
    say({"10-96", "10-97", "10-24"});
    send_unit();
    restart();
    EXPECT_THAT(say({"10-24"}), ElementsAre("dispatched"));
    now += 20min;
    EXPECT_THAT(say({"10-24"}), ElementsAre("available"));
}

TEST_F(Transitions, ATrackersRepeatDoesNotLiftOutOfService) {
    for (const std::string breakdown : {"out_of_service", "10-7"}) {
        say({"at_base"});
        enter(breakdown);
        restart();
        EXPECT_THAT(say({"at_base", "10-4", "10-8"}), Each("out_of_service"));
        now += 1h;
        EXPECT_THAT(say({"10-8"}), ElementsAre("out_of_service"));
        send_unit();
        say({"10-8"});
        close_incident();
        EXPECT_EQ(status(), "out_of_service");
        EXPECT_THAT(say({"10-10", "10-8", "10-7", "10-8"}),
                    ElementsAre("available", "at_base", "out_of_service", "at_base"));
    }
}

TEST_F(Transitions, OneDevicesRepeatDoesNotLiftTheBreakdownThatAnotherSent) {
    bind("356307042441013", ambulance);
    say({"10-8"});
    now += 20s;
    send("avl/356307042441013/status", "10-7");
    EXPECT_THAT(say({"10-8"}), ElementsAre("out_of_service"));
}

TEST_F(Transitions, ARepeatIsARepeatAlsoAfterAnotherSourceSpoke) {
    for (const auto& [code, after_leaving] : {std::pair(ambulance, "transporting"), {engine, "available"}}) {
        unit = code;
        send_unit();
        say({"10-96"});
        enter("10-97");
        EXPECT_THAT(say({"10-96"}), ElementsAre("on_scene"));
        EXPECT_TRUE(is_on_mission());
        now += 10min;
        EXPECT_THAT(say({"10-96"}), ElementsAre(after_leaving));
    }
}

TEST_F(Transitions, ALateEndOfTheLastRunDoesNotEndAMissionThatHasNotBegun) {
    send_unit();
    say({"10-96", "10-97"});
    close_incident();
    send_unit();
    EXPECT_THAT(say({"10-24"}), ElementsAre("dispatched"));
    EXPECT_EQ(enter("10-24").now_holds.status, "dispatched");
    EXPECT_THAT(alerts(), IsEmpty());
    EXPECT_THAT(say({"10-96", "10-97", "10-24"}), ElementsAre("en_route", "on_scene", "available"));
    EXPECT_FALSE(incident().needs_unit());
}

TEST_F(Transitions, AnIncidentWithNobodyGoingNeedsAUnit) {
    send_unit();
    say({"10-96"});
    EXPECT_FALSE(incident().needs_unit());
    say({"10-19"});
    EXPECT_TRUE(incident().needs_unit());
    close_incident();
    EXPECT_FALSE(incident().needs_unit());
}

TEST_F(Transitions, ABreakdownWithAPatientAsksForAnotherUnit) {
    send_unit();
    say({"10-96", "10-97", "10-96", "10-7", "10-7"});
    EXPECT_THAT(alerts(), ElementsAre("unit_needed"));
    EXPECT_THAT(alerts("message_en"), ElementsAre(HasSubstr("needs another unit")));
    EXPECT_EQ(steps().back(), "out_of_service radio");
    EXPECT_THAT(show("incidents", {"needs_unit", "units_active"}), ElementsAre("true 0"));
    EXPECT_THAT(offered(incident_id), ElementsAre(second_ambulance));
    now += 1min;
    act([&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
        dispatcher.assign(incidents.find(incident_id).value(), {{{second_ambulance}}});
    });
    EXPECT_THAT(show("incidents", {"needs_unit"}), ElementsAre("false"));
}

TEST_F(Transitions, ABreakdownWithAPatientIsAnAlertAfterTheIncidentIsClosedToo) {
    send_unit();
    say({"10-96", "10-97", "10-96"});
    close_incident();
    EXPECT_EQ(status(), "transporting");
    say({"10-7"});
    EXPECT_THAT(alerts(), ElementsAre("unit_needed"));
}

TEST_F(Transitions, ADispatcherEntersWhatTheCrewSaidByVoice) {
    send_unit();
    say({"10-96", "10-97", "10-96"});
    const Words heard = show("units", {"heard"});
    EXPECT_EQ(enter("۱۰-۲۴").audit_text, "status of M-6073: 10-24");
    EXPECT_EQ(status(), "available");
    EXPECT_FALSE(is_on_mission());
    EXPECT_EQ(show("units", {"heard"}), heard);
    EXPECT_EQ(enter("10-48 chest pain").audit_text, "status of M-6073: a private code");
    EXPECT_THROW(enter(R"([{"radio":"10-7"},{"radio":"10-777"}])"), InputError);
    EXPECT_EQ(status(), "available");
    unit = "M-9999";
    EXPECT_THROW(enter("10-8"), NotFound);
}

TEST_F(Transitions, ADispatchersStatusEndsAMissionThatTheCrewsReadyDoesNot) {
    send_unit();
    EXPECT_EQ(enter("10-10").now_holds.status, "dispatched");
    EXPECT_EQ(enter("available").now_holds.status, "available");
    EXPECT_FALSE(is_on_mission());
}

TEST_F(Transitions, RadioCodesTakeTheirBlanks) {
    say({"10-51 3", "۱۰-۵۱ ۳", "10 51 3", "10-51: 3", "1051 3", "3 10-51"});
    EXPECT_THAT(alerts("message_en"),
                testing::AllOf(testing::SizeIs(6), Each("M-6073 reports: send 3 more ambulances")));
    EXPECT_THAT(alerts("message_fa"), Each(HasSubstr("تعداد ۳ آمبولانس")));
    say({"10-64 123456", "10-64 123,457 km"});
    EXPECT_THAT(show("events", {"kind", "subject", "alert"}),
                testing::IsSupersetOf({"odometer 123456 false", "odometer 123457 false"}));
    EXPECT_THAT(say({"10-96 میدان آزادی", "10-97 Azadi 12", "10-48 chest pain", "10-51 10-57"}),
                ElementsAre("en_route", "on_scene", "on_scene", "on_scene"));
    EXPECT_THAT(show("events", {"message_en"}),
                Each(Not(testing::AnyOf(HasSubstr("chest"), HasSubstr("10-57")))));
    EXPECT_THAT(rejects(), IsEmpty());
}

TEST_F(Transitions, WordsAfterACodeWithNoBlankAreRefusedButABreakdownStillCounts) {
    EXPECT_THAT(say({"10-31 on the highway", "10-8 not yet", "10-64 far"}), Each("out_of_service"));
    EXPECT_EQ(rejects().size(), 3);
}

/// Returns the state and the incident of the latest mission on each tracker's topic.
std::map<std::string, std::string> missions_by_topic(Store store) {
    std::map<std::string, std::string> missions;
    JsonParser parser;
    for (const auto& [id, topic, payload] : store.outbox().messages_after(0, 100)) {
        const Json mission = parser.parse(payload);
        missions[topic] = mission["state"].label().value() + " " + mission["incident"].label().value();
    }
    return missions;
}

TEST_F(Transitions, TheMissionFollowsTheUnitWhenTrackersMove) {
    const auto mission_of = [&](const std::string& device) {
        pipeline().commit(now, [](IngestTransaction&) {});
        return missions_by_topic(open_store())["avl/" + device + "/mission"];
    };
    bind("356307042441013", ambulance);
    send_unit();
    EXPECT_EQ(mission_of("356307042441013"), "dispatched 1");
    now += 1min;
    bind("356307042441013", second_ambulance);
    bind("356307042441021", ambulance);
    bind("356307042441039", ambulance, now + 10min);
    EXPECT_EQ(mission_of("356307042441013"), "cancelled 1");
    EXPECT_EQ(mission_of("356307042441021"), "dispatched 1");
    EXPECT_EQ(mission_of("356307042441039"), "");
    now += 10min;
    EXPECT_EQ(mission_of("356307042441039"), "dispatched 1");

    const std::int64_t last_message = open_store().outbox().messages_after(0, 100).back().id;
    restart();
    send("avl/356307042441021/status", "10-96");
    EXPECT_EQ(status(), "en_route");
    EXPECT_THAT(open_store().outbox().messages_after(last_message, 100), IsEmpty());
}

TEST_F(Transitions, WhatATrackerSaidBeforeItWasBoundJoinsTheMission) {
    send_unit();
    now += 1min;
    send("avl/356307042441013/status", "10-96");
    bind("356307042441013", ambulance);
    say({"10-97"});
    EXPECT_THAT(steps(), ElementsAre("en_route radio", "on_scene radio"));
    EXPECT_TRUE(is_on_mission());
}

}  // namespace
}  // namespace didban::test
