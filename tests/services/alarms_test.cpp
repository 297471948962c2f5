#include "services/centre.hpp"
#include "store/messages/alerts.hpp"

namespace didban::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class TrackerAlarms : public Centre {
protected:
    void alarm(const std::string& name, Time time) {
        report("M-6073", p, time, fmt::format(R"(,"alarm":"{}")", name));
    }

    std::vector<Row> events(const std::string& kind = "alarm") {
        std::vector<Row> all = rows(find_layer("events"));
        std::erase_if(all, [&](Row& row) { return row["kind"] != kind; });
        return all;
    }

    void acknowledge_last() {
        const std::int64_t id = std::stoll(events().back()["event_id"]);
        pipeline().commit(
            now, [&](IngestTransaction& transaction) { transaction.store().alerts().acknowledge(id, now); });
    }
};

TEST_F(TrackerAlarms, AnSosIsAnAlertInBothLanguagesAtItsPlace) {
    alarm("SOS", now);
    ASSERT_EQ(events().size(), 1);
    Row event = events()[0];
    EXPECT_EQ(event["subject"] + " " + event["alert"] + " " + event["lat"], "sos true 35.7");
    EXPECT_EQ(event["message_en"], "M-6073: the SOS button was pressed");
    EXPECT_THAT(event["message_fa"], HasSubstr("اضطراری"));
}

TEST_F(TrackerAlarms, RepeatsAndRedeliveriesRaiseNoSecondAlert) {
    const Time first = now;
    alarm("sos", now);
    acknowledge_last();
    for (int minute = 0; minute < 8; ++minute) {
        now += 1min;
        alarm("sos", now);
    }
    EXPECT_EQ(events().size(), 1);
    now += 3h;
    alarm("sos", now);
    restart();
    now += 3h;
    alarm("sos", first);
    const std::string payload = position_json(p, first, R"(,"alarm":"sos")");
    deliver({.topic = "avl/M-6073/position", .payload = payload, .size = payload.size(), .retained = true});
    EXPECT_EQ(events().size(), 2);
}

TEST_F(TrackerAlarms, ANewPressSoonAfterTheAcknowledgementIsANewAlert) {
    alarm("sos", now);
    now += 3min;
    alarm("sos", now);
    EXPECT_EQ(events().size(), 1);
    acknowledge_last();
    now += 3min;
    alarm("sos", now);
    EXPECT_EQ(events().size(), 2);
    alarm("accident", now);
    EXPECT_EQ(events().size(), 3);
}

TEST_F(TrackerAlarms, WithoutAGoodPositionItGivesTheLastTrustedOne) {
    send("avl/M-6074/position", R"({"alarm":"sos"})");
    report("M-6073", p, now);
    now += 10min;
    send("avl/M-6073/position", R"({"alarm":"sos","lat":95,"lon":51})");
    after(1s, "M-6073", at(30, 51.4), R"(,"alarm":"accident")");
    std::vector<Row> all = events();
    ASSERT_EQ(all.size(), 3);
    EXPECT_THAT(all[0]["message_en"], HasSubstr("the position is not known"));
    for (const std::size_t index : {1, 2}) {
        EXPECT_EQ(all[index]["lat"], "35.7");
        EXPECT_THAT(all[index]["message_en"], HasSubstr("the position is from 10 min earlier"));
    }
    EXPECT_THAT(rejects().at(0).reason, HasSubstr("latitude 95"));
}

TEST_F(TrackerAlarms, AWrongClockDatesItByArrivalAndMayStandStill) {
    for (const Time wrong : {utc("2035-01-01T00:00:00Z"), utc("1970-01-02T00:00:00Z")}) {
        const std::size_t before = events().size();
        alarm("sos", wrong);
        EXPECT_EQ(events().back()["time"], to_rfc3339(now));
        now += 20min;
        alarm("sos", wrong);
        EXPECT_EQ(events().size(), before + 1);
        now += 24h;
        alarm("sos", wrong);
        EXPECT_EQ(events().size(), before + 2);
        now += 24h;
    }
}

TEST_F(TrackerAlarms, ALateOneSaysSoAndKeepsItsTime) {
    report("M-6073", p, now);
    alarm("sos", now - 40min);
    ASSERT_EQ(events().size(), 1);
    EXPECT_EQ(events()[0]["time"], to_rfc3339(now - 40min));
    EXPECT_THAT(events()[0]["message_en"], HasSubstr("came 40 min late"));
}

TEST_F(TrackerAlarms, OneThatRepeatsAStoredFixIsStillRaised) {
    report("M-6073", p, now);
    alarm("sos", now);
    EXPECT_EQ(events().size(), 1);
}

TEST_F(TrackerAlarms, TheLevelDecidesWhatIsAnAlertAndHowLongItLasts) {
    alarm("hardBraking", now);
    now += 1s;
    alarm("smoke", now);
    for (int hour = 0; hour < 3; ++hour) {
        now += 1h;
        alarm("lowBattery", now);
    }
    std::vector<std::string> shown;
    for (Row& event : events()) {
        shown.push_back(event["subject"] + " " + event["alert"]);
    }
    EXPECT_THAT(shown, ElementsAre("hardBraking false", "smoke true", "lowBattery true"));
}

TEST_F(TrackerAlarms, TwoOwnTracksUsersWithOneDeviceNameGiveOneWarning) {
    const auto publish = [&](const std::string& topic) {
        now += 10s;
        send(topic,
             fmt::format(R"({{"_type":"location","lat":35.7,"lon":51.4,"tst":{}}})", epoch_ms(now) / 1000));
    };
    publish("owntracks/ali/a52q");
    publish("owntracks/ali/a52q");
    publish("owntracks/ali/tablet");
    EXPECT_EQ(events("shared_device_name").size(), 0);
    for (int round = 0; round < 2; ++round) {
        restart();
        publish("owntracks/reza/a52q");
        publish("owntracks/ali/a52q");
    }
    ASSERT_EQ(events("shared_device_name").size(), 1);
    EXPECT_THAT(events("shared_device_name")[0]["message_en"],
                HasSubstr("ali, reza have the same device name, a52q"));
}

}  // namespace
}  // namespace didban::test
