#include "mqtt/outbox.hpp"

#include <mosquitto.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::mqtt {
namespace {

/// libmosquitto walks its list of unanswered messages for each one that it sends.
constexpr std::size_t window = 200;

}  // namespace

void Outbox::add(Pending message) {
    check_topic(message.topic);
    waiting_.push_back(std::move(message));
}

void Outbox::send(Connection& connection) {
    while (connection.connected() && !waiting_.empty() && sent_.size() < window) {
        Pending message = std::move(waiting_.front());
        waiting_.pop_front();
        try {
            const int id = connection.publish(message.topic, message.payload, message.retain);
            sent_.emplace_back(id, std::move(message));
        } catch (const InputError& error) {
            note_refusal(error.what());
        }
    }
}

std::function<void()> Outbox::settle(int packet_id, int reason) {
    const auto found = std::ranges::find(sent_, packet_id, &std::pair<int, Pending>::first);
    if (found == sent_.end()) {
        return {};
    }
    Pending message = std::move(found->second);
    sent_.erase(found);
    if (reason >= first_failure_reason) {
        note_refusal(fmt::format("the broker refused a message on '{}': {}", printable(message.topic),
                                 mosquitto_reason_string(reason)));
        return {};
    }
    return std::move(message.on_acknowledged);
}

void Outbox::rewind() {
    for (; !sent_.empty(); sent_.pop_back()) {
        waiting_.push_front(std::move(sent_.back().second));
    }
}

void Outbox::note_refusal(std::string reason) {
    if (reason != refusal_) {
        spdlog::warn("{}", reason);
    }
    refusal_ = std::move(reason);
}

}  // namespace didban::mqtt
