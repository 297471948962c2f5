#pragma once

#include <string>
#include <vector>

#include "mqtt/private_broker.hpp"
#include "mqtt/publisher.hpp"
#include "mqtt/subscriber.hpp"
#include "support/support.hpp"

namespace didban::test {

using namespace mqtt;

using namespace std::chrono_literals;

inline const std::vector<std::string> filters{"avl/#"};

/// A broker that already keeps messages for the client "server".
inline PrivateBroker::Options broker_options(const TempDir& folder, std::uint16_t port = 0) {
    return {.listen = {"127.0.0.1", port},
            .folder = folder / "the broker",
            .prepare = [](const BrokerAddress& address) { establish_session(address, "server", filters); }};
}

inline std::vector<std::string> numbers(int count) {
    std::vector<std::string> texts(count);
    for (int number = 0; number < count; ++number) {
        texts[number] = std::to_string(number);
    }
    return texts;
}

inline void publish(const BrokerAddress& address, const std::vector<std::string>& payloads) {
    Publisher publisher(address);
    for (const std::string& payload : payloads) {
        publisher.publish("avl/a/position", payload);
    }
    publisher.finish();
}

enum class Acknowledge { no, yes };

/// Receives until `done` holds, or ten seconds have passed.
inline std::vector<Message> receive_until(Subscriber& subscriber, Acknowledge acknowledge,
                                          const std::function<bool(const std::vector<Message>&)>& done) {
    std::vector<Message> messages;
    for (const Deadline deadline = after(10s); !done(messages) && !passed(deadline);) {
        subscriber.receive(messages, 10ms);
        if (acknowledge == Acknowledge::yes) {
            subscriber.acknowledge();
        }
    }
    return messages;
}

inline std::vector<Message> take(Subscriber& subscriber, std::size_t count,
                                 Acknowledge acknowledge = Acknowledge::yes) {
    return receive_until(subscriber, acknowledge, [&](const auto& taken) { return taken.size() >= count; });
}

inline void subscribe(Subscriber& subscriber) {
    receive_until(subscriber, Acknowledge::no, [&](const auto&) { return subscriber.subscribed(); });
}

inline std::vector<std::string> payloads(const std::vector<Message>& messages) {
    std::vector<std::string> texts(messages.size());
    std::ranges::transform(messages, texts.begin(), &Message::payload);
    return texts;
}

/// The message of the SystemError that `action` throws, or "succeeded".
inline std::string failure(const std::function<void()>& action) {
    try {
        action();
    } catch (const SystemError& error) {
        return error.what();
    }
    return "succeeded";
}

}  // namespace didban::test
