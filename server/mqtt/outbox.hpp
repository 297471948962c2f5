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
    void add(Pending letter);

    /// Queues waiting letters on the connection, as far as the window allows.
    void send(Connection& connection);

    /// The broker's answer. Gives the letter's callback if it was accepted.
    std::function<void()> settle(int packet_id, int reason);

    /// After a lost connection: what was sent and not answered waits again.
    void rewind();

    std::size_t size() const { return sent_.size() + waiting_.size(); }

    /// Why the latest letter to be turned down was; empty if none has been.
    const std::string& refusal() const { return refusal_; }

private:
    void note_refusal(std::string reason);

    std::deque<std::pair<int, Pending>> sent_;
    std::deque<Pending> waiting_;
    std::string refusal_;
};

}  // namespace didban::mqtt
