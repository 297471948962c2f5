#include "dispatch_centre.hpp"
#include "services/dispatch/timer_alerts.hpp"

namespace didban::test {
namespace {

class Timers : public DispatchCentre {
protected:
    /// Lets time pass, and returns the alerts that nobody has acknowledged.
    Words ringing_after(Duration wait) {
        now += wait;
        if (!timers_) {
            timers_.emplace(open_store(), pipeline(), rules.timers);
        }
        timers_->check(now);
        Words kinds;
        for (Row& row : rows(find_layer("events"))) {
            if (row["alert"] == "true" && row["acknowledged"].empty()) {
                kinds.push_back(row["kind"]);
            }
        }
        return kinds;
    }

    void restart_server() {
        timers_.reset();
        restart();
    }

    std::int64_t open_call(const dispatch::Order& order, const std::string& scenario = "medical-ambulance") {
        now += 1s;
        act([&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore&) {
            incident_id =
                dispatcher.open({.call = {scenario, p}, .called = now}, order, {.hash = epoch_ms(now)}).first;
        });
        return incident_id;
    }

    bool has_answered() { return incident().assignments.at(0).answered().has_value(); }

private:
    std::optional<TimerAlerts> timers_;
};

TEST_F(Timers, EachStepOfARunRaisesOneAlertThatTheNextStepEnds) {
    send_unit();
    EXPECT_EQ(ringing_after(59s), Words{});
    EXPECT_EQ(ringing_after(1s), Words{"no_answer"});
    restart_server();
    say({R"({"received":1})"});
    EXPECT_EQ(ringing_after(1s), Words{"no_answer"});
    say({R"({"acknowledged":"۱"})"});
    EXPECT_EQ(ringing_after(1s), Words{});
    EXPECT_EQ(ringing_after(2min), Words{"not_set_out"});
    say({"10-96"});
    EXPECT_EQ(ringing_after(1h), Words{});
    say({"10-97"});
    EXPECT_EQ(ringing_after(29min), Words{});
    EXPECT_EQ(ringing_after(1min), Words{"long_on_scene"});
    say({"10-96", "10-97"});
    EXPECT_EQ(ringing_after(30min), Words{"long_at_hospital"});
    close_incident();
    EXPECT_EQ(ringing_after(5h), Words{});
    EXPECT_EQ(alerts(), (Words{"no_answer", "not_set_out", "long_on_scene", "long_at_hospital"}));
    EXPECT_EQ(alerts("message_en").at(0),
              "M-6073 has not answered its dispatch to incident 1 in 60 seconds. Call it by radio");
}

TEST_F(Timers, AFireUnitMayStayLongerAndATimerCanBeTurnedOff) {
    rules.timers.no_answer = 0s;
    unit = engine;
    open_call({{{engine}}}, "vehicle");
    EXPECT_EQ(ringing_after(2min), Words{});
    say({"10-97"});
    EXPECT_EQ(ringing_after(119min), Words{});
    EXPECT_EQ(ringing_after(1min), Words{"long_on_scene"});
}

TEST_F(Timers, AnotherSettingAfterARestartRepeatsNoAlert) {
    send_unit();
    EXPECT_EQ(ringing_after(90s), Words{"no_answer"});
    rules.timers.no_answer = 30s;
    restart_server();
    EXPECT_EQ(ringing_after(1s), Words{"no_answer"});
}

TEST_F(Timers, ACallWaitsAgainWhenItsUnitIsDiverted) {
    rules.timers.no_answer = 0s;
    rules.timers.not_set_out = 0s;
    const std::int64_t first = open_call({});
    EXPECT_EQ(ringing_after(2min), Words{"call_waiting"});
    act([&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& incidents) {
        dispatcher.assign(incidents.find(first).value(), {{{ambulance}}});
    });
    say({"10-96", "10-97"});
    EXPECT_EQ(ringing_after(5min), Words{});
    open_call({.units = {{ambulance}}, .diverts = true});
    EXPECT_EQ(ringing_after(119s), Words{"unit_needed"});
    EXPECT_EQ(ringing_after(2s), (Words{"unit_needed", "call_waiting"}));
    EXPECT_EQ(alerts("subject"), (Words{"1", "1", "1"}));
    EXPECT_EQ(say({"10-96", "10-97"}), (Words{"en_route", "on_scene"}));
    EXPECT_EQ(steps(), (Words{"en_route radio", "on_scene radio"}));
}

TEST_F(Timers, AnIncidentThatWasForgottenDaysAgoRaisesNothing) {
    send_unit();
    EXPECT_EQ(ringing_after(72h), Words{});
}

TEST_F(Timers, OnlyAnAnswerToThisMissionCounts) {
    const Time before = now;
    send_unit();
    say_at("10-4", before);
    deliver({"avl/M-6073/status", "10-4", 4}, Arrival::delayed);
    say({"10-8", R"({"acknowledged":7})", R"({"acknowledged":true})"});
    send("avl/" + second_ambulance + "/status", R"({"acknowledged":1})");
    EXPECT_FALSE(has_answered());
    ASSERT_EQ(rejects().size(), 3);
    EXPECT_THAT(rejects().front().reason, testing::StartsWith("M-6083 was not sent to incident 1"));
    EXPECT_THROW(enter(R"({"acknowledged":7})"), NotFound);
    enter("۱۰-۴");
    EXPECT_TRUE(has_answered());
}

TEST_F(Timers, AnAnswerKeepsItsEarliestTimeAndIsNeverBeforeTheDispatch) {
    send_unit();
    const Time sent = now;
    say({R"({"acknowledged":1})"});
    say({fmt::format(R"({{"acknowledged":1,"time":"{}"}})", to_rfc3339(sent + 5s)), R"({"acknowledged":1})",
         R"({"received":1,"time":"2020-01-01T00:00:00Z"})"});
    const dispatch::Assignment assignment = incident().assignments.at(0);
    EXPECT_EQ(assignment.answered(), sent + 5s);
    EXPECT_EQ(assignment.steps[dispatch::Assignment::received], assignment.dispatched);
}

}  // namespace
}  // namespace didban::test
