#include <random>

#include "dispatch_centre.hpp"

namespace didban::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

struct StatusTimes : DispatchCentre {
    /// Lets 20 seconds pass, and says the word by a clock that is `error` ahead. Returns the status.
    std::string say_by_clock(const std::string& word, Duration error) {
        now += 20s;
        say_at(word, now + error);
        return status();
    }

    void say_by(Arrival::Route route, const std::string& word) {
        now += 1s;
        deliver({"avl/" + unit + "/status", word, word.size()}, route);
    }
};

TEST_F(StatusTimes, AStatusFromTheFutureDoesNotOutliveTheNext) {
    for (const Duration ahead : {Duration(10s), Duration(3min), Duration(210min), Duration(24h * 3000)}) {
        now += 48h;
        const Time dated = now + ahead;
        say_at("10-10", dated);
        now += 1s;
        send("avl/M-6073/status", "10-31");
        EXPECT_EQ(status(), "out_of_service");
        restart();
        now += 4min;
        say_at("10-10", dated);
        EXPECT_EQ(status(), "out_of_service");
    }
}

TEST_F(StatusTimes, OneTimeThatIsAheadDoesNotHideTheRightOnesAfterIt) {
    say_by_clock("10-10", 3min);
    EXPECT_EQ(say_by_clock("10-31", 0s), "out_of_service");
    now += 1h;
    say_by_clock("10-10", 3min);
    send_unit();
    EXPECT_EQ(say_by_clock("10-96", 0s), "en_route");
}

TEST_F(StatusTimes, AWrongClockRunsAWholeMissionFromItsFirstMessage) {
    for (const Duration error : {Duration(-90s), Duration(-20s), Duration(3min), Duration(210min)}) {
        now += 48h;
        send_unit();
        const Time dispatched = now;
        EXPECT_EQ(say_by_clock("10-96", error), "en_route");
        EXPECT_EQ(say_by_clock("10-97", error), "on_scene");
        EXPECT_EQ(say_by_clock("10-24", error), "available");
        EXPECT_EQ(incident().assignments[0].steps[dispatch::Assignment::en_route], dispatched + 20s);
        EXPECT_EQ(incident().assignments[0].ended(), dispatched + 60s);
    }
}

TEST_F(StatusTimes, AClockThatIsKnownToBeSlowCanSayAnythingAfterADispatch) {
    say_by_clock("10-8", -20min);
    send_unit();
    restart();
    EXPECT_EQ(say_by_clock("10-7", -20min), "out_of_service");
    EXPECT_FALSE(is_on_mission());
}

TEST_F(StatusTimes, AFixShowsThatTheClockIsSlow) {
    report(unit, base, now - 90s);
    send_unit();
    EXPECT_EQ(say_by_clock("10-97", -90s), "on_scene");
}

TEST_F(StatusTimes, ALateStatusOfARightClockStaysBeforeTheDispatch) {
    say_by_clock("10-8", 0s);
    now += 10min;
    send_unit();
    EXPECT_EQ(say_by_clock("10-96", -90s), "dispatched");
    EXPECT_EQ(say_by_clock("10-24", -90s), "dispatched");
    EXPECT_TRUE(is_on_mission());
}

TEST_F(StatusTimes, ABacklogFromTheLastRunDoesNotEndTheMission) {
    send_unit();
    say_at("10-96", now - 200s);
    say_at("10-97", now - 150s);
    say_at("10-24", now - 100s);
    EXPECT_EQ(status(), "dispatched");
    EXPECT_THAT(steps(), IsEmpty());
    EXPECT_THAT(alerts(), IsEmpty());
}

TEST_F(StatusTimes, AnAnswerInWholeSecondsComesAfterTheDispatchOfThatSecond) {
    now += 400ms;
    send_unit();
    now += 300ms;
    say_at("10-97", now - 700ms);
    EXPECT_EQ(status(), "on_scene");
}

TEST_F(StatusTimes, ABreakdownThatIsDeliveredAfterTheIncidentWasClosedCounts) {
    for (const bool sets_out : {true, false}) {
        say_by_clock("10-8", 0s);
        send_unit();
        if (sets_out) {
            say_by_clock("10-96", 0s);
        }
        const Time pressed = now + 5s;
        close_incident();
        now += 10min;
        say_at("10-31", pressed);
        EXPECT_EQ(status(), "out_of_service");
    }
}

TEST_F(StatusTimes, ABreakdownFromBeforeTheDispatchIsShownAndTheMissionStands) {
    say_by_clock("10-8", 0s);
    send_unit();
    say_at("10-7", now - 10s);
    EXPECT_EQ(status(), "out_of_service");
    EXPECT_TRUE(is_on_mission());
    EXPECT_THAT(alerts(), ElementsAre("unit_needed"));
    EXPECT_THAT(offered(incident_id), ElementsAre(second_ambulance));
    close_incident();
    EXPECT_EQ(status(), "out_of_service");
}

TEST_F(StatusTimes, WhatWaitedInTheBrokerComesBeforeTheDispatch) {
    send_unit();
    for (const std::string word : {"10-96", "10-97", "10-24", "at_base"}) {
        say_by(Arrival::delayed, word);
        EXPECT_EQ(status(), "dispatched");
    }
    say({"10-96"});
    say_by(Arrival::delayed, "10-97");
    EXPECT_EQ(status(), "on_scene");
}

TEST_F(StatusTimes, ARetainedStatusNeitherEndsAMissionNorRepairsAUnit) {
    say_by(Arrival::retained, "10-8");
    EXPECT_EQ(status(), "at_base");
    send_unit();
    say({"10-96"});
    say_by(Arrival::retained, "10-10");
    EXPECT_EQ(status(), "en_route");
    say({"10-7"});
    say_by(Arrival::retained, "available");
    EXPECT_EQ(status(), "out_of_service");
}

TEST_F(StatusTimes, AClockThatStandsStillLosesNoBreakdown) {
    for (const Time stuck : {utc("2000-01-01T00:00:00Z"), now + 2h}) {
        now += 1h;
        for (const auto& [word, expected] :
             {std::pair("10-7", "out_of_service"), {"10-8", "at_base"}, {"10-7", "out_of_service"}}) {
            now += 20s;
            say_at(word, stuck);
            EXPECT_EQ(status(), expected);
        }
    }
}

TEST_F(StatusTimes, ACopyFromAnUnsetClockThatRunsIsStillIgnored) {
    const Time start = utc("2000-01-01T00:00:00Z");
    say_at("10-8", start);
    say_at("10-7", start + 20s);
    say_at("10-8", start);
    EXPECT_EQ(status(), "out_of_service");
}

std::string describe_log(const std::vector<StatusEntry>& log) {
    std::string text;
    for (const StatusEntry& entry : log) {
        text += fmt::format("{} {} gave {}; sent {}, received {}\n", to_rfc3339(entry.time), entry.said,
                            entry.status, to_rfc3339(entry.sent.value_or(entry.time)),
                            to_rfc3339(entry.received.value_or(entry.time)));
    }
    return text;
}

/// A crew says random things, then that it is out of service, then things that do not lift that. Each message
/// is delivered one to three times after a random delay, while a dispatcher sends the unit and closes
/// incidents.
TEST_F(StatusTimes, NoOrderDelayOrRepeatMakesABrokenUnitAvailable) {
    const Words any_words{"10-8",  "10-10", "10-96", "10-97", "10-24",    "10-19",
                          "10-29", "10-26", "10-7",  "10-4",  "available"};
    const Words breakdowns{"10-7", "10-31", "10-46", "10-53", "out_of_service"};
    const Words harmless{"10-19", "10-24", "10-96", "10-97", "10-4"};
    const std::vector<Duration> clock_errors{0s, 0s, -90s, 10s, 3min, -20min, 210min};
    const std::vector<Duration> longest_delays{1s, 30s, 4min, 1h};
    const char* wanted = std::getenv("DIDBAN_STATUS_SEEDS");
    const unsigned seeds = wanted != nullptr ? std::stoul(wanted) : 150;
    Store store = open_store();
    for (unsigned seed = 1; seed <= seeds; ++seed) {
        SCOPED_TRACE(fmt::format("seed {}", seed));
        std::mt19937 random(seed);
        const auto one_of = [&](const auto& choices) { return choices[random() % choices.size()]; };
        unit = fmt::format("unit-{}", seed);
        now += 48h;
        const Duration clock_error = one_of(clock_errors);
        const Duration longest_delay = one_of(longest_delays);

        Words words(random() % 6);
        std::ranges::generate(words, [&] { return one_of(any_words); });
        words.push_back(one_of(breakdowns));
        const std::size_t last_breakdown = words.size() - 1;
        std::generate_n(std::back_inserter(words), random() % 3, [&] { return one_of(harmless); });

        say_at("10-8", now + clock_error);
        std::multimap<Time, std::function<void()>> happenings;
        Time pressed = now;
        bool has_breakdown_arrived = false;
        for (std::size_t index = 0; index < words.size(); ++index) {
            pressed += 1s + random() % 120 * 1s;
            for (auto copies = 1 + random() % 3; copies > 0; --copies) {
                happenings.emplace(pressed + Duration(random() % longest_delay.count()), [&, index, pressed] {
                    say_at(words[index], pressed + clock_error);
                    has_breakdown_arrived = has_breakdown_arrived || index == last_breakdown;
                });
            }
        }
        // Sending a unit that is shown as out of service would be the dispatcher's own choice.
        bool is_sent = false;
        happenings.emplace(now + random() % 300 * 1s, [&] {
            is_sent =
                store.history().current_status(*store.history().unit_id(unit)).status != "out_of_service";
            if (is_sent) {
                now -= 20s;
                send_unit();
            }
        });
        happenings.emplace(now + 300s + random() % 600 * 1s, [&] {
            if (is_sent) {
                now -= 20s;
                close_incident();
            }
        });
        for (const auto& [time, happen] : happenings) {
            now = time;
            happen();
            if (has_breakdown_arrived) {
                const std::vector<StatusEntry> log =
                    store.history().statuses(*store.history().unit_id(unit), {});
                ASSERT_EQ(log.back().status, "out_of_service") << describe_log(log);
            }
        }
    }
}

TEST_F(StatusTimes, TheStateOfAUnitIsFoundWithoutReadingItsRepeats) {
    send_unit();
    const Time start = now;
    pipeline().commit(now, [&](IngestTransaction& transaction) {
        for (int second = 1; second <= 500; ++second) {
            const Time time = start + second * 1s;
            transaction.take(
                {.id = unit, .time = time, .status = std::make_shared<StatusReport>(StatusReport{"10-96"})},
                {time});
        }
    });
    now += 10min;
    pipeline().commit(now, [&](IngestTransaction& transaction) {
        EXPECT_EQ(transaction.store()
                      .fleet_repository()
                      .statuses()
                      .changes(transaction.fleet().find(unit, now)->id, {})
                      .size(),
                  2);
    });
    EXPECT_THAT(show("units", {"status", "status_time"}, {{"code", unit}}),
                ElementsAre("en_route " + to_rfc3339(start + 1s)));
}

}  // namespace
}  // namespace didban::test
