#include <ctime>

#include "mqtt/broker_support.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using namespace mqtt;

using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;

std::uint16_t free_port() {
    return local_endpoint(listen_on({"127.0.0.1", 0}, "")).port;
}

void run(const std::string& command) {
    ASSERT_EQ(std::system((command + " >/dev/null 2>&1").c_str()), 0) << command;
}

std::string problem_with(const BrokerAddress& address) {
    Subscriber subscriber(address, "server", filters);
    const std::string at_first = subscriber.problem();
    receive_until(subscriber, Acknowledge::no, [&](const auto&) {
        return subscriber.problem() != at_first && !subscriber.problem().starts_with("waiting");
    });
    return subscriber.problem();
}

/// A broker with a second listener, for TLS, whose certificate is for 127.0.0.1.
struct TlsBroker {
    TlsBroker() {
        const std::string key = folder / "key.pem";
        run(
            fmt::format("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test "
                        "-addext subjectAltName=IP:127.0.0.1 -keyout {} -out {}",
                        key, secure.ca_file));
        auto options = broker_options(folder);
        options.extra_settings =
            fmt::format("listener {} 127.0.0.1\ncertfile {}\nkeyfile {}", secure.port, secure.ca_file, key);
        broker.emplace(options);
    }

    TempDir folder;
    BrokerAddress secure{.port = free_port(), .tls = true, .ca_file = folder / "certificate.pem"};
    std::optional<PrivateBroker> broker;
};

// This leans on libmosquitto's internals; if it fails, a crash loses positions.
void expect_acknowledgement_only_on_request(const BrokerAddress& address) {
    const auto sent = numbers(1000);
    publish(address, sent);
    std::vector<Message> first;
    {
        Subscriber subscriber(address, "server", filters);
        first = take(subscriber, sent.size(), Acknowledge::no);
        ASSERT_EQ(payloads(first), sent);
        subscriber.publish("didban/events/x", "{}");
        subscriber.receive(first, 100ms);
        subscriber.receive(first, 100ms);
    }
    {
        Subscriber subscriber(address, "server", filters);
        const auto again = take(subscriber, sent.size());
        ASSERT_EQ(payloads(again), sent);
        EXPECT_EQ(again.back().packet_id, first.back().packet_id);
    }
    publish(address, {"new"});
    Subscriber subscriber(address, "server", filters);
    EXPECT_THAT(payloads(take(subscriber, 1)), ElementsAre("new"));
}

TEST(Subscriber, AcknowledgesOnlyOnRequest) {
    const TempDir folder;
    expect_acknowledgement_only_on_request(PrivateBroker(broker_options(folder)).address());
}

TEST(Subscriber, AcknowledgesOnlyOnRequestOverTls) {
    expect_acknowledgement_only_on_request(TlsBroker().secure);
}

TEST(Subscriber, VerifiesTheCertificate) {
    const TlsBroker tls;
    EXPECT_EQ(problem_with(tls.secure), "");
    BrokerAddress address = tls.secure;
    address.host = "localhost";
    // The library gives the detail only if the handshake outlasts its first call.
    EXPECT_THAT(problem_with(address), testing::ContainsRegex("host name verification failed|TLS failed"));
    address = tls.secure;
    address.ca_file.clear();
    EXPECT_THAT(problem_with(address), HasSubstr("certificate"));
    address.port = tls.broker->address().port;
    EXPECT_THAT(problem_with(address), HasSubstr("cannot connect"));
    address.ca_file = tls.folder / "absent.pem";
    EXPECT_THAT(refusal([&] { Subscriber(address, "server", filters); }), HasSubstr("absent.pem"));
}

TEST(Subscriber, SaysWhyItIsNotSubscribed) {
    EXPECT_THAT(problem_with({.port = free_port()}), HasSubstr("Connection refused"));

    const TempDir folder;
    const std::string passwords = folder / "passwords";
    run("mosquitto_passwd -c -b " + passwords + " avl right");
    auto options = broker_options(folder);
    options.extra_settings = "max_qos 0\npassword_file " + passwords;
    const PrivateBroker broker(options);
    BrokerAddress address = broker.address();
    address.username = "avl";
    address.password = "wrong";
    EXPECT_THAT(problem_with(address), HasSubstr("check the user name and password"));
    EXPECT_THAT(failure([&] { Publisher{address}; }), HasSubstr("check the user name and password"));
    address.password = "right";
    EXPECT_THAT(problem_with(address), HasSubstr("only QoS 0"));
}

class WithBroker : public testing::Test {
protected:
    TempDir folder;
    std::optional<PrivateBroker> broker{broker_options(folder)};
    BrokerAddress address = broker->address();
};

TEST_F(WithBroker, MarksABacklogLongerThanTheWindowButNotWhatFollows) {
    const auto sent = numbers(Subscriber::receive_maximum * 2 + 500);
    publish(address, sent);
    Subscriber subscriber(address, "server", filters);
    const auto backlog = take(subscriber, sent.size());
    EXPECT_TRUE(payloads(backlog) == sent);
    EXPECT_TRUE(std::ranges::all_of(backlog, &Message::backlog));

    Publisher fleet(address);
    const auto live = receive_until(subscriber, Acknowledge::yes, [&](const auto& taken) {
        fleet.publish("avl/a/position", "live");
        fleet.finish();
        return !taken.empty() && !taken.back().backlog;
    });
    EXPECT_FALSE(live.back().backlog);
}

TEST_F(WithBroker, HandsOutABacklogInLargeBatches) {
    Subscriber subscriber(address, "server", filters);
    subscribe(subscriber);
    publish(address, numbers(3000));
    int batches = 0;
    int ends = 0;
    std::vector<Message> batch;
    for (; ends == 0 && batches < 3000; ++batches, batch.clear()) {
        subscriber.receive(batch, 1s);
        subscriber.acknowledge();
        ends += static_cast<int>(std::ranges::count(batch, "2999", &Message::payload));
        std::this_thread::sleep_for(2ms);
    }
    EXPECT_LT(batches, 300);
}

TEST_F(WithBroker, CutsLargePayloadsAndKeepsEmptyOnes) {
    publish(address, {std::string(1'000'000, 'x'), ""});
    Subscriber subscriber(address, "server", filters);
    const auto messages = take(subscriber, 2);
    ASSERT_EQ(messages.size(), 2);
    EXPECT_EQ(messages[0].payload.size(), 256 * 1024 + 1);
    EXPECT_EQ(messages[0].size, 1'000'000);
    EXPECT_EQ(messages[1].size, 0);
}

TEST_F(WithBroker, OverlappingFiltersGiveEachMessageOnce) {
    Subscriber subscriber(address, "other", {"avl/#", "avl/+/position", "#", "avl/#"});
    subscribe(subscriber);
    publish(address, {"a", "a", "b"});
    const auto messages = take(subscriber, 3);
    EXPECT_THAT(payloads(messages), ElementsAre("a", "a", "b"));
    EXPECT_THAT(messages, Each(Field(&Message::backlog, false)));
}

TEST_F(WithBroker, GetsARetainedMessageOnlyOnANewSubscription) {
    run(fmt::format("mosquitto_pub -h 127.0.0.1 -p {} -q 1 -r -t avl/a/position -m old", address.port));
    {
        Subscriber subscriber(address, "other", filters);
        EXPECT_THAT(take(subscriber, 1), ElementsAre(Field(&Message::retained, true)));
    }
    Subscriber subscriber(address, "other", filters);
    publish(address, {"new"});
    EXPECT_THAT(payloads(take(subscriber, 1)), ElementsAre("new"));
}

TEST_F(WithBroker, PublishesOnlyWithAnAcknowledgementAndNotToItself) {
    Subscriber server(address, "server", filters);
    Subscriber crew(address, "crew", filters);
    subscribe(server);
    subscribe(crew);
    int answers = 0;
    for (const std::string& payload : numbers(500)) {
        server.publish("avl/a/mission", payload, [&] { ++answers; });
    }
    std::vector<Message> early;
    server.receive(early, 50ms);
    crew.receive(early, 50ms);
    EXPECT_TRUE(early.empty());
    EXPECT_TRUE(receive_until(server, Acknowledge::yes, [&](const auto&) { return answers == 500; }).empty());
    EXPECT_EQ(server.unpublished(), 0);
    EXPECT_EQ(payloads(take(crew, 500)), numbers(500));
    EXPECT_THAT(refusal([&] { server.publish("avl/+/mission", ""); }), HasSubstr("without + or #"));
}

TEST_F(WithBroker, RecoversWhenTheConnectionEndedWhileABatchWasHeld) {
    Subscriber subscriber(address, "server", filters);
    Publisher publisher(address);
    publish(address, {"held"});
    take(subscriber, 1, Acknowledge::no);
    broker.reset();
    broker.emplace(broker_options(folder, address.port));

    bool published = false;
    subscriber.publish("didban/events/x", "{}", [&] { published = true; });
    subscriber.acknowledge();
    publisher.publish("avl/a/position", "later");
    publisher.finish();
    const auto messages = receive_until(subscriber, Acknowledge::yes, [&](const auto&) { return published; });
    EXPECT_THAT(payloads(messages), ElementsAre("held", "later"));
    EXPECT_TRUE(published);
    EXPECT_EQ(subscriber.connections(), 2);
    EXPECT_EQ(publisher.acknowledged(), 1);
}

TEST_F(WithBroker, SleepsWhileIdleOrCutOff) {
    Subscriber subscriber(address, "server", filters);
    subscribe(subscriber);
    std::vector<Message> none;
    const std::clock_t before = std::clock();
    subscriber.receive(none, 300ms);
    broker.reset();
    subscriber.receive(none, 300ms);
    EXPECT_LT(std::clock() - before, CLOCKS_PER_SEC / 10);
    EXPECT_FALSE(subscriber.subscribed());
}

TEST_F(WithBroker, ThePublisherGivesUpOnABrokerThatStaysAway) {
    Publisher publisher(address, 1s);
    broker.reset();
    publisher.publish("avl/a/position", "x");
    EXPECT_THAT(failure([&] { publisher.finish(); }), HasSubstr("Connection refused"));
}

}  // namespace
}  // namespace didban::test
