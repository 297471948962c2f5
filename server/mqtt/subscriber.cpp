#include "mqtt/subscriber.hpp"

#include <mosquitto.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::mqtt {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_batch_bytes = std::size_t{16} << 20;

std::vector<std::string> checked(std::vector<std::string> filters) {
    if (filters.empty()) {
        refuse("there is no MQTT topic to subscribe to");
    }
    for (const std::string& filter : filters) {
        if (filter.empty() || mosquitto_sub_topic_check(filter.c_str()) != MOSQ_ERR_SUCCESS ||
            mosquitto_validate_utf8(filter.data(), static_cast<int>(filter.size())) != MOSQ_ERR_SUCCESS) {
            refuse("'{}' is not an MQTT topic filter: + and # stand for whole levels, and # comes last",
                   printable(filter));
        }
    }
    std::ranges::sort(filters);
    filters.erase(std::unique(filters.begin(), filters.end()), filters.end());
    return filters;
}

bool matches(const std::string& filter, const std::string& topic) {
    bool result = false;
    mosquitto_topic_matches_sub(filter.c_str(), topic.c_str(), &result);
    return result;
}

}  // namespace

Subscriber::Subscriber(BrokerAddress address, std::string client_id, std::vector<std::string> filters)
    : filters_(checked(std::move(filters))),
      connection_(std::move(address), {std::move(client_id), receive_maximum},
                  {.connected = std::bind_front(&Subscriber::on_connected, this),
                   .lost = std::bind_front(&Subscriber::on_lost, this),
                   .message = std::bind_front(&Subscriber::on_message, this),
                   .published =
                       [this](int id, int reason) {
                           if (auto callback = outbox_.settle(id, reason)) {
                               callbacks_due_.push_back(std::move(callback));
                           }
                       },
                   .subscribed = std::bind_front(&Subscriber::on_subscribed, this),
                   .unsubscribed = std::bind_front(&Subscriber::on_probe_answered, this)}) {
    logged_problem_ = problem();
}

Subscriber::~Subscriber() {
    if (!owes_acknowledgements()) {
        connection_.disconnect();
    }
}

void Subscriber::receive(std::vector<Message>& out, Duration wait, std::size_t most) {
    const Deadline deadline = after(wait);
    const std::size_t before = out.size();
    const bool was_subscribed = subscribed_;
    batch_ = &out;
    batch_bytes_ = 0;
    for (bool last_round = false;;) {
        // SUBSCRIBE is sent between reads, because nothing may be sent once a message waits to be committed:
        // its acknowledgement would go out too.
        do {
            if (!owes_acknowledgements()) {
                send({});
            }
        } while (connection_.read() && out.size() - before < most && batch_bytes_ < most_batch_bytes);
        if (!owes_acknowledgements()) {
            send({});
        }
        if (last_round || batch_bytes_ > 0 || !callbacks_due_.empty() || (subscribed_ && !was_subscribed)) {
            break;
        }
        connection_.wait(deadline, !owes_acknowledgements());
        last_round = passed(deadline);
    }
    log_changes();
    for (const auto& callback : std::exchange(callbacks_due_, {})) {
        callback();
    }
}

void Subscriber::add_filters(std::vector<std::string> filters) {
    filters.insert(filters.end(), filters_.begin(), filters_.end());
    filters = checked(std::move(filters));
    has_new_filters_ = has_new_filters_ || filters != filters_;
    filters_ = std::move(filters);
}

void Subscriber::acknowledge() {
    acknowledged_ = received_;
    for (Outbox::Pending& message : std::exchange(held_, {})) {
        outbox_.add(std::move(message));
    }
    send(after(1s));
}

void Subscriber::publish(std::string topic, std::string payload, std::function<void()> on_acknowledged,
                         bool retain) {
    check_topic(topic);
    held_.push_back({std::move(topic), std::move(payload), std::move(on_acknowledged), retain});
}

void Subscriber::send(Deadline deadline) {
    if (connection_.connected() && (has_new_filters_ || (!denial_.empty() && passed(subscribe_again_)))) {
        has_new_filters_ = false;
        subscribe_again_ = after(5s);
        connection_.subscribe(filters_);
    }
    if (connection_.connected() && backlog_ && probe_id_ == 0) {
        // This request changes nothing. The broker answers it after the messages that the acknowledgements so
        // far allow it to send.
        probe_id_ = connection_.unsubscribe("didban/probe");
        acknowledged_at_probe_ = acknowledged_;
    }
    outbox_.send(connection_);
    connection_.flush(deadline);
}

void Subscriber::on_connected(bool session_present) {
    ++connections_;
    backlog_ = session_present;
    fullest_window_ = 0;
    acknowledged_at_probe_ = acknowledged_;
    if (notice_filter_) {
        batch_->push_back({.kind = session_present ? Message::kept_session : Message::new_session});
        ++batch_bytes_;
        notice_subscription_ = notice_filter_->empty() ? 0 : connection_.subscribe_with_echo(*notice_filter_);
    }
    probe_id_ = connection_.subscribe(filters_);
}

void Subscriber::on_lost() {
    subscribed_ = false;
    denial_.clear();
    acknowledged_ = received_;
    previous_ = {};
    outbox_.rewind();
}

void Subscriber::on_subscribed(int packet_id, std::span<const int> reasons) {
    if (packet_id == notice_subscription_) {
        notice_subscription_ = 0;
        return;
    }
    denial_.clear();
    for (std::size_t index = 0; index < std::min(reasons.size(), filters_.size()); ++index) {
        if (reasons[index] >= first_failure_reason) {
            denial_ = fmt::format("the broker denied the subscription to '{}': {}", filters_[index],
                                  mosquitto_reason_string(reasons[index]));
        } else if (reasons[index] == 0) {
            denial_ = fmt::format("the broker grants only QoS 0 for '{}', which can lose messages",
                                  filters_[index]);
        }
    }
    subscribed_ = denial_.empty();
    subscribe_again_ = after(5s);
    on_probe_answered(packet_id);
}

// While the broker has a queue, it sends as many messages as its limit on unacknowledged ones allows. So the
// backlog is over when a round trip brings fewer than an earlier one did. Waiting for silence would never end
// with a busy fleet.
void Subscriber::on_probe_answered(int packet_id) {
    if (packet_id != probe_id_) {
        return;
    }
    probe_id_ = 0;
    const std::uint64_t window = received_ - acknowledged_at_probe_;
    if (window == 0 || window < std::min<std::uint64_t>(fullest_window_, receive_maximum)) {
        backlog_ = false;
    }
    fullest_window_ = std::max(fullest_window_, window);
}

void Subscriber::on_message(const mosquitto_message& message) {
    ++received_;
    const auto size = static_cast<std::size_t>(message.payloadlen);
    const std::string_view payload(static_cast<const char*>(message.payload),
                                   std::min(size, most_payload_bytes + 1));
    Message taken{message.topic, std::string(payload), size, message.mid, message.retain, backlog_};
    batch_bytes_ += taken.topic.size() + payload.size();
    if (!is_copy_of_previous(taken)) {
        batch_->push_back(std::move(taken));
    } else if (acknowledged_ + 1 == received_) {
        ++acknowledged_;  // The original is acknowledged, and the caller will not hear of this copy.
    }
}

// A broker may send a message once for each filter that matches it, one copy straight after another.
bool Subscriber::is_copy_of_previous(const Message& message) {
    if (message.payload == previous_.payload && message.topic == previous_.topic &&
        ++copies_ <
            std::ranges::count_if(
                filters_, [&](const std::string& filter) { return matches(filter, message.topic); })) {
        return true;
    }
    previous_ = message;
    copies_ = 0;
    return false;
}

std::string Subscriber::problem() const {
    if (!connection_.connected()) {
        return connection_.problem();
    }
    return subscribed_ || !denial_.empty() ? denial_ : "waiting for the broker to confirm the subscription";
}

void Subscriber::log_changes() {
    const bool settled = subscribed_ || !denial_.empty() || !connection_.connected();
    if (is_quiet_ || !settled || problem() == logged_problem_) {
        return;
    }
    logged_problem_ = problem();
    if (subscribed_) {
        spdlog::log(connections_ > 1 ? spdlog::level::info : spdlog::level::debug,
                    "subscribed to the broker at {}", to_string(connection_.address()));
    } else {
        spdlog::warn("{}", logged_problem_);
    }
}

void establish_session(const BrokerAddress& address, const std::string& client_id,
                       const std::vector<std::string>& filters) {
    Subscriber subscriber(address, client_id, filters);
    std::vector<Message> left_for_later;
    for (const Deadline deadline = after(30s); !subscriber.subscribed(); left_for_later.clear()) {
        if (passed(deadline)) {
            fail("{}", subscriber.problem());
        }
        subscriber.receive(left_for_later, 100ms);
    }
}

}  // namespace didban::mqtt
