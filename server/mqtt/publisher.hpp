#pragma once

#include <cstdint>
#include <string>

#include "mqtt/connection.hpp"
#include "mqtt/outbox.hpp"

namespace didban::mqtt {

/// Publishes at QoS 1, in order, reconnecting and resending as needed. For one thread.
/// Every call throws SystemError if the broker refuses the login or a message, or stays away or silent for
/// longer than `timeout`.
class Publisher {
public:
    /// Returns once connected. A wrong address fails within five seconds.
    explicit Publisher(BrokerAddress address, Duration timeout = std::chrono::seconds(30));
    ~Publisher();

    /// Queues a message. Blocks while too many are unacknowledged.
    void publish(std::string topic, std::string payload);

    /// Subscribes to the filter. `take` gets the topic and payload of each message, from inside the other
    /// functions of this class.
    void listen(std::string filter, std::function<void(std::string_view, std::string_view)> take);

    /// Sends what is queued and keeps the connection alive, for as long as `wait`.
    void run_for(Duration wait);

    /// Returns when the broker has acknowledged everything.
    void finish();

    std::uint64_t acknowledged() const { return acknowledged_; }

private:
    void exchange();
    void drain_to(std::size_t size);

    Duration timeout_;
    Deadline give_up_;
    Outbox outbox_;
    std::uint64_t acknowledged_ = 0;
    std::vector<std::string> filters_;
    std::function<void(std::string_view, std::string_view)> take_;
    Connection connection_;
};

}  // namespace didban::mqtt
