// Tests of the services that a running server shares between its clients.
#include "services/dispatch/dispatch_service.hpp"
#include "services/fleet/unit_actions.hpp"
#include "services/live/layer_extents.hpp"
#include "services/live/stream.hpp"
#include "workspace_fixture.hpp"

namespace didban::test {
namespace {

using namespace services;
using namespace std::chrono_literals;
using registry::AssetLayer;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

class LiveStream : public WithWorkspace {
protected:
    Stream connect(std::string_view last_id = "") {
        return {live_state, workspace.settings.rules, "run", last_id};
    }

    /// Returns what the stream sends now.
    std::string poll(Stream& stream, const std::string& problem = "") {
        // Streams share a read of the store for a few milliseconds. This call always reads it again.
        live_state.live_units();
        std::string text;
        stream.poll(now, problem, [&](std::string_view piece) { text += piece; });
        return text;
    }

    static std::string id_in(const std::string& message) {
        const std::size_t start = message.find("id: ") + 4;
        return message.substr(start, message.find('\n', start) - start);
    }

    void add_events(int count, bool is_alert = false) {
        pipeline.commit(now, [&](IngestTransaction& transaction) {
            for (int index = 0; index < count; ++index) {
                transaction.store().fleet_repository().add_event(
                    {now, "disk_low", "", std::to_string(++events_), is_alert, {"آزمایش", "a test"}});
            }
        });
    }

    Time now = clock_now();

private:
    int events_ = 0;
};

TEST_F(LiveStream, BeginsWithASnapshotAndThenSendsOnlyWhatMoved) {
    report("M-6073", here, now - 20s);
    report("M-6074", here, now - 20s);
    Stream stream = connect();
    const std::string snapshot = poll(stream);
    EXPECT_THAT(snapshot, StartsWith("retry: 1000\nid: run-"));
    EXPECT_THAT(snapshot, HasSubstr("event: snapshot\n"));
    EXPECT_THAT(snapshot, HasSubstr(R"("code":"M-6073")"));
    EXPECT_THAT(snapshot, HasSubstr(R"("code":"M-6074")"));
    EXPECT_EQ(poll(stream), "");

    report("M-6073", at(35.701, 51.4), now - 10s);
    report("M-6073", at(35.702, 51.4), now);
    const std::string update = poll(stream);
    EXPECT_THAT(update, HasSubstr("event: update\n"));
    EXPECT_THAT(update, HasSubstr(R"("moves":[{"code":"M-6073","lat":35.702,"lon":51.4,)"));
    EXPECT_THAT(update, HasSubstr(R"("units":[])"));
    EXPECT_THAT(update, Not(HasSubstr("35.701")));
    EXPECT_THAT(update, Not(HasSubstr("M-6074")));
}

TEST_F(LiveStream, FollowsChangesThatAnotherProgramMakesToTheRegistry) {
    Stream stream = connect();
    poll(stream);
    assets.create(AssetLayer::units, {{{"code", "M-6073"}, {"name", "Seven"}}});
    EXPECT_THAT(poll(stream), HasSubstr(R"("name":"Seven")"));
    assets.create(AssetLayer::stations, {{{"code", "M-607"}}, here});
    EXPECT_THAT(poll(stream), HasSubstr(R"("layers":["stations"])"));
    assets.retire({"M-6073"});
    EXPECT_THAT(poll(stream), HasSubstr(R"("removed":["M-6073"])"));
}

TEST_F(LiveStream, PingsWhenIdleAndTellsOfAProblemAtOnce) {
    Stream stream = connect();
    poll(stream);
    now += 2s;
    EXPECT_EQ(poll(stream), "");
    now += 1s;
    EXPECT_THAT(poll(stream), StartsWith("event: ping\n"));
    EXPECT_THAT(poll(stream, "no broker"), HasSubstr(R"("problem":"no broker")"));
    EXPECT_THAT(poll(stream), HasSubstr(R"("problem":null)"));
}

TEST_F(LiveStream, ResumesFromItsOwnIdsOnly) {
    report("M-6073", here);
    Stream first = connect();
    const std::string id = id_in(poll(first));
    report("M-6074", here);

    Stream resumed = connect(id);
    const std::string missed = poll(resumed);
    EXPECT_THAT(missed, HasSubstr("event: update\n"));
    EXPECT_THAT(missed, HasSubstr("M-6074"));
    EXPECT_THAT(missed, Not(HasSubstr("M-6073")));

    for (const std::string& unknown : std::vector<std::string>{"earlier" + id, "run-999999", "run-x", "-"}) {
        Stream stream = connect(unknown);
        EXPECT_THAT(poll(stream), HasSubstr("event: snapshot\n")) << unknown;
    }
}

TEST_F(LiveStream, AClientThatMissedTooManyEventsGetsASnapshotWithTheOpenAlerts) {
    Stream stream = connect();
    poll(stream);
    add_events(1, true);
    add_events(2100);
    const std::string text = poll(stream);
    EXPECT_THAT(text, HasSubstr("event: snapshot\n"));
    EXPECT_THAT(text, HasSubstr(R"("subject":"1",)"));
    EXPECT_THAT(text, Not(HasSubstr(R"("subject":"2",)")));
    EXPECT_THAT(text, HasSubstr(R"("subject":"2101",)"));
}

TEST_F(LiveStream, AnAcknowledgementReachesEveryClientAndKeepsItsFirstTime) {
    add_events(1, true);
    const LiveChanges before = live_state.changes_since({});
    const fleet::Event alert = before.events.at(0);
    EXPECT_FALSE(alert.acknowledged);

    live_state.announce_acknowledged(acknowledge_event(pipeline, alert.id, now).value());
    const LiveChanges after = live_state.changes_since(before.step);
    ASSERT_EQ(after.events.size(), 1);
    EXPECT_EQ(after.events[0].acknowledged, now);
    EXPECT_EQ(acknowledge_event(pipeline, alert.id, now + 1min).value().acknowledged, now);
    EXPECT_FALSE(acknowledge_event(pipeline, alert.id + 1, now));
}

TEST_F(LiveStream, AWithdrawalReachesEveryClientAndLeavesTheSnapshot) {
    pipeline.commit(now, [&](IngestTransaction& transaction) {
        transaction.store().fleet_repository().add_event(
            {.time = now, .kind = "left_base", .code = "M-6073", .position = here});
    });
    const LiveChanges before = live_state.changes_since({});
    fleet::Event event = before.events.at(0);
    event.withdrawn = true;
    pipeline.commit(now, [&](IngestTransaction& transaction) {
        transaction.store().fleet_repository().update_event(event);
    });

    EXPECT_TRUE(live_state.changes_since({}).events.empty());
    const LiveChanges after = live_state.changes_since(before.step);
    ASSERT_EQ(after.events.size(), 1);
    EXPECT_TRUE(after.events[0].withdrawn);
    EXPECT_TRUE(after.layers.empty());
}

TEST_F(LiveStream, TheUnitsInMemoryAreThoseOfTheStore) {
    assets.create(AssetLayer::units, {{{"code", "M-6075"}, {"extra.plate", "12"}}});
    report("M-6074", here);
    live_state.live_units();
    report("phone", here);
    EXPECT_EQ(place_unit(pipeline, "m6075", at(35.8, 51.5), now), "M-6075");
    EXPECT_THROW(place_unit(pipeline, "M-6079", here, now), NotFound);

    FeatureTable live;
    live_state.write_units({}, live);
    const std::vector<std::string> names{"code", "registered", "time", "manual", "plate"};
    EXPECT_EQ(live.rows.size(), 3);
    EXPECT_EQ(live.lines(names), stored("units", names));
}

TEST_F(LiveStream, AnExtentHoldsTheLayersFeatures) {
    assets.create(AssetLayer::stations, {{{"code", "M-607"}}, at(30, 50)});
    report("M-6073", here);
    LayerExtents extents(workspace, live_state);
    EXPECT_TRUE(extents.of(layers::find_layer("stations")).contains(at(30, 50)));
    EXPECT_FALSE(extents.of(layers::find_layer("stations")).contains(here));
    EXPECT_TRUE(extents.of(layers::find_layer("tracks")).contains(here));
    EXPECT_FALSE(extents.of(layers::find_layer("hydrants")).contains(here));
}

class Dispatching : public WithWorkspace {
protected:
    void SetUp() override {
        for (const auto& [code, position] : {std::pair("M-6073", here), {"M-6083", at(35.8, 51.4)}}) {
            assets.create(AssetLayer::units, {{{"code", code}, {"roles", "ambulance"}}});
            report(code, position);
            publish(fmt::format("avl/{}/status", code), R"({"status":"available"})");
        }
    }

    std::int64_t open(const std::string& unit, const std::string& key) {
        std::int64_t id = 0;
        service.act("sara", [&](dispatch::Dispatcher& dispatcher, dispatch::IncidentStore& /*incidents*/) {
            id = dispatcher.open({.call = call, .called = clock_now()}, {{{unit, "ambulance"}}}, {key}).first;
        });
        return id;
    }

    const dispatch::Call call{"medical-ambulance", at(35.701, 51.4)};
    int commits = 0;
    DispatchService service{workspace, pipeline, live_state, [this] { ++commits; }};
};

TEST_F(Dispatching, GivesTheSameAdviceFromMemoryAndFromTheStore) {
    EXPECT_EQ(service.advise(call).picks.at(0).code, "M-6073");
    EXPECT_EQ(advise_from_store(workspace, call).picks.at(0).code, "M-6073");
    EXPECT_THAT(stored("incidents", {"code"}), IsEmpty());
}

TEST_F(Dispatching, ASentUnitCountsForItsIncidentAndIsNotOfferedToAnother) {
    const std::int64_t id = open("M-6073", "first");
    EXPECT_EQ(commits, 1);
    EXPECT_THAT(service.recommended(call, id), IsEmpty());
    EXPECT_EQ(service.recommended(call).at(0).code, "M-6083");
}

TEST_F(Dispatching, ReadsAnIncidentByItsNumberInAnyDigits) {
    ASSERT_EQ(open("m6073", "first"), 1);
    const IncidentRecord record = service.read_incident("۱");
    EXPECT_EQ(record.incident.assignments.at(0).code, "M-6073");
    EXPECT_EQ(record.log_entries.at(0).actor, "sara");
    EXPECT_THROW(service.read_incident("2"), NotFound);
    EXPECT_THROW(service.read_incident("one"), NotFound);
}

TEST_F(Dispatching, NeitherARetryNorARefusalOpensAnotherIncident) {
    EXPECT_EQ(open("M-6073", "first"), open("M-6073", "first"));
    EXPECT_THROW(open("M-6073", "second"), Conflict);
    EXPECT_THAT(stored("incidents", {"code", "units"}), ElementsAre("1 M-6073"));
}

}  // namespace
}  // namespace didban::test
