#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <string>

#include "mqtt/connection.hpp"

namespace didban::mqtt {

/// QoS 1 messages that the broker has not yet acknowledged, in order. They outlive a connection.
class Outbox {
public:
    struct Pending {
        std::string topic;
        std::string payload;
        std::function<void()> on_acknowledged;
        bool retain = false;
    };

    /// Throws InputError for an impossible topic.
    void add(Pending message);

    /// Queues waiting messages on the connection, up to the limit on unacknowledged ones.
    void send(Connection& connection);

    /// Records the broker's answer. Returns the message's callback if it was accepted.
    std::function<void()> settle(int packet_id, int reason);

    /// Call it after a lost connection. The messages that were sent but not answered will be sent again.
    void rewind();

    std::size_t size() const { return sent_.size() + waiting_.size(); }

    /// Returns the reason for the broker's latest refusal, or empty text if it has refused nothing.
    const std::string& refusal() const { return refusal_; }

private:
    void note_refusal(std::string reason);

    std::deque<std::pair<int, Pending>> sent_;
    std::deque<Pending> waiting_;
    std::string refusal_;
};

}  // namespace didban::mqtt
