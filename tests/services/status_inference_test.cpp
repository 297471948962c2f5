#include "dispatch_centre.hpp"

namespace didban::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Inference : DispatchCentre {
    /// Reports twice from a place, half a minute apart, so that the measured speed is 0 too. Returns the
    /// status.
    std::string stop_at(Position place) {
        after(1min, unit, place, R"(,"speed":0)");
        after(30s, unit, place, R"(,"speed":0)");
        return status();
    }

    std::string drive_through(Position place) {
        after(1min, unit, place, R"(,"speed":50)");
        return status();
    }

    static Words warnings_of(const dispatch::Offer& offer) {
        Words warnings;
        for (const Bilingual& warning : offer.warnings) {
            warnings.push_back(warning.en);
        }
        return warnings;
    }

    const Position half_way = travel(p, 0, 1000);
};

TEST_F(Inference, AUnitThatSendsOnlyGpsIsOfferedWithAWarning) {
    after(1s, unit, base);
    EXPECT_EQ(status(), "at_base?");
    const dispatch::Offer offer = offers().at(0);
    EXPECT_EQ(offer.code, ambulance);
    EXPECT_TRUE(offer.is_status_inferred);
    EXPECT_THAT(warnings_of(offer), ElementsAre(HasSubstr("inferred")));
    EXPECT_THAT(show("positions", {"status", "status_inferred"}), ElementsAre("at_base true"));
}

TEST_F(Inference, GpsAloneRunsAMission) {
    stop_at(base);
    send_unit();
    EXPECT_EQ(stop_at(base), "dispatched");
    EXPECT_EQ(drive_through(half_way), "en_route?");
    EXPECT_EQ(stop_at(travel(p, 0, 600)), "en_route?");
    restart();
    EXPECT_EQ(stop_at(p), "on_scene?");
    EXPECT_EQ(stop_at(travel(p, 0, 180)), "on_scene?");
    EXPECT_THAT(steps(), ElementsAre("en_route gps", "on_scene gps"));
    close_incident();
    EXPECT_EQ(status(), "available?");
    drive_through(half_way);
    EXPECT_EQ(stop_at(base), "at_base?");
    drive_through(half_way);
    EXPECT_EQ(drive_through(p), "available?");
    EXPECT_THAT(alerts(), IsEmpty());
}

TEST_F(Inference, GpsNeverEndsAMission) {
    stop_at(base);
    send_unit();
    drive_through(half_way);
    stop_at(p);
    drive_through(half_way);
    EXPECT_EQ(stop_at(base), "at_base?");
    EXPECT_TRUE(is_on_mission());
    EXPECT_THAT(say({"10-8"}), ElementsAre("at_base"));
    EXPECT_FALSE(is_on_mission());
}

TEST_F(Inference, AUnitThatNeverLeftIsAtBaseAgainWhenItIsReleased) {
    stop_at(base);
    send_unit();
    close_incident();
    EXPECT_EQ(status(), "at_base?");
}

TEST_F(Inference, WhatAPersonSaidHolds) {
    for (const std::string word : {"out_of_service", "available", "transporting"}) {
        enter(word);
        EXPECT_EQ(stop_at(half_way), word);
        EXPECT_EQ(stop_at(base), word);
    }
    enter("unknown");
    EXPECT_EQ(stop_at(base), "at_base?");
    send_unit();
    say({"10-96"});
    drive_through(half_way);
    EXPECT_EQ(stop_at(p), "en_route");
}

TEST_F(Inference, AWordThatArrivesLateOverrulesWhatWasInferredSince) {
    const Time pressed = now;
    stop_at(base);
    say_at("10-31", pressed);
    EXPECT_EQ(status(), "out_of_service");
}

TEST_F(Inference, ATrackerThatKeepsSayingAtBaseDoesNotEndTheMission) {
    stop_at(base);
    say({"at_base"});
    send_unit();
    drive_through(half_way);
    EXPECT_THAT(say({"at_base"}), ElementsAre("en_route?"));
    stop_at(p);
    EXPECT_THAT(say({"at_base"}), ElementsAre("on_scene?"));
    EXPECT_TRUE(is_on_mission());
}

TEST_F(Inference, OnlyRegisteredUnitsAreOfferedWithAnUnknownStatus) {
    after(1s, "M-6074", p);
    after(1s, second_ambulance, half_way);
    EXPECT_THAT(offered(), ElementsAre(second_ambulance, ambulance));
    EXPECT_THAT(warnings_of(offers().at(0)), ElementsAre(HasSubstr("status is unknown")));
    EXPECT_THAT(warnings_of(offers().at(1)),
                ElementsAre(HasSubstr("from its station"), HasSubstr("status is unknown")));
}

TEST_F(Inference, ALongSilentUnitComesAfterALiveOne) {
    for (const std::string word : {"10-10", "10-8"}) {
        say({word});
        stop_at(travel(p, 0, 200));
        now += 72h;
        after(0s, second_ambulance, travel(p, 90, 6000));
        send("avl/M-6083/status", "10-10");
        EXPECT_THAT(offered(), ElementsAre(second_ambulance, ambulance));
        EXPECT_THAT(warnings_of(offers().at(1)), Contains(HasSubstr("3 days")));
        EXPECT_EQ(offers().at(1).age_s, 72 * 3600);
    }
}

TEST_F(Inference, AUnitThatSleepsAtItsBaseOrWasJustHeardKeepsItsRank) {
    stop_at(base);
    now += 20h;
    after(0s, second_ambulance, travel(p, 90, 6000));
    EXPECT_THAT(offered(), ElementsAre(ambulance, second_ambulance));
    stop_at(half_way);
    after(12min, second_ambulance, travel(p, 90, 6000));
    EXPECT_THAT(offered(), ElementsAre(ambulance, second_ambulance));
}

TEST_F(Inference, AUnitThatIsSilentForDaysKeepsItsRankOnlyIfAPersonSaidThatItIsAtBase) {
    stop_at(base);
    const Time parked = now;
    after(72h, second_ambulance, travel(p, 90, 6000));
    EXPECT_THAT(offered(), ElementsAre(second_ambulance, ambulance));
    EXPECT_THAT(warnings_of(offers().at(1)), Contains(HasSubstr("3 days")));
    say_at("10-8", parked);
    EXPECT_THAT(offered(), ElementsAre(ambulance, second_ambulance));
    EXPECT_THAT(warnings_of(offers().at(0)),
                ElementsAre("no trusted position for 3 days; counted from its station"));
}

TEST_F(Inference, AFixAwayFromTheStationWinsOverAnOlderAtBase) {
    say({"10-8"});
    now += 30min;
    stop_at(travel(p, 0, 15000));
    after(400s, second_ambulance, travel(p, 90, 6000));
    EXPECT_THAT(offered(), ElementsAre(second_ambulance, ambulance));
    EXPECT_THAT(warnings_of(offers().at(1)), ElementsAre(HasSubstr("where it was 7 min ago")));
    say({"10-10", "10-8"});
    EXPECT_THAT(offered(), ElementsAre(ambulance, second_ambulance));
}

TEST_F(Inference, ADepartureFromTheStationCountsInsideOneBatch) {
    std::string batch;
    for (const int metres : {0, 0, 0, 300, 600, 900}) {
        now += 30s;
        batch += "," + position_json(travel(base, 90, metres), now);
    }
    send("avl/" + unit + "/position", "[" + batch.substr(1) + "]");
    EXPECT_EQ(status(), "available?");
}

TEST_F(Inference, AnAmbulanceThatStopsAtAHospitalAfterTheSceneIsAtHospital) {
    const Position hospital = travel(p, 90, 1000);
    add({AssetLayer::hospitals, "H1", hospital});
    stop_at(base);
    send_unit();
    drive_through(half_way);
    EXPECT_EQ(stop_at(p), "on_scene?");
    EXPECT_EQ(drive_through(travel(p, 90, 600)), "en_route?");
    EXPECT_EQ(stop_at(hospital), "at_hospital?");
    close_incident();
    EXPECT_EQ(status(), "available?");
}

}  // namespace
}  // namespace didban::test
