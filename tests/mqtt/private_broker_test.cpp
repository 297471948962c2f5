#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "mqtt/broker_support.hpp"
#include "util/file.hpp"

namespace didban::test {
namespace {

using namespace mqtt;

using testing::AllOf;
using testing::HasSubstr;

PrivateBroker::Options with_pid_file(const TempDir& folder) {
    auto options = broker_options(folder);
    options.extra_settings = "pid_file pid";
    return options;
}

pid_t broker_id(const TempDir& folder) {
    return std::stoi(read_file(folder / "the broker/pid"));
}

TEST(PrivateBroker, SavesItsQueueWhenTheServerIsKilled) {
    const TempDir folder;
    const auto sent = numbers(20'000);
    const pid_t server = fork();
    if (server == 0) {
        const PrivateBroker broker(broker_options(folder));
        publish(broker.address(), sent);
        raise(SIGKILL);
    }
    int status = 0;
    waitpid(server, &status, 0);
    ASSERT_EQ(WTERMSIG(status), SIGKILL);

    const PrivateBroker broker(broker_options(folder));
    Subscriber subscriber(broker.address(), "server", filters);
    EXPECT_TRUE(payloads(take(subscriber, sent.size())) == sent);
}

TEST(PrivateBroker, ComesBackAfterACrashWithTheSession) {
    const TempDir folder;
    const PrivateBroker broker(with_pid_file(folder));
    kill(broker_id(folder), SIGKILL);
    for (const Deadline deadline = after(10s); broker.restarts() == 0 && !passed(deadline);) {
        std::this_thread::sleep_for(10ms);
    }
    ASSERT_EQ(broker.restarts(), 1);
    const auto at_most_once =
        fmt::format("mosquitto_pub -h 127.0.0.1 -p {} -q 0 -t avl/a/position -m 0", broker.address().port);
    ASSERT_EQ(std::system(at_most_once.c_str()), 0);
    Subscriber subscriber(broker.address(), "server", filters);
    const auto messages = take(subscriber, 1);
    ASSERT_EQ(payloads(messages), numbers(1));
    EXPECT_NE(messages[0].packet_id, 0) << "QoS 0 should be raised to QoS 1";
}

TEST(PrivateBroker, IsOutOfReachOfCtrlCAndEndsWithItsOwner) {
    const TempDir folder;
    std::optional<PrivateBroker> broker(with_pid_file(folder));
    const pid_t id = broker_id(folder);
    EXPECT_EQ(getpgid(id), id);
    broker.reset();
    EXPECT_EQ(getpgid(id), -1);
}

TEST(PrivateBroker, SaysWhatToDoWhenItCannotStart) {
    const TempDir folder;
    const auto start = [](const PrivateBroker::Options& options) {
        return failure([&] { PrivateBroker{options}; });
    };
    const Descriptor busy = listen_on({"127.0.0.1", 0}, "");
    EXPECT_THAT(start(broker_options(folder, local_endpoint(busy).port)),
                AllOf(HasSubstr("already in use"), HasSubstr("--mqtt-listen"), HasSubstr("--broker")));

    auto options = broker_options(folder);
    options.program = "no-such-broker";
    EXPECT_THAT(start(options), HasSubstr("apt-get install mosquitto"));

    options = broker_options(folder);
    options.extra_settings = "misspelt true";
    EXPECT_THAT(start(options), HasSubstr("misspelt"));

    const PrivateBroker first(broker_options(folder));
    EXPECT_THAT(start(broker_options(folder)), HasSubstr("another didban server"));
}

}  // namespace
}  // namespace didban::test
