#include "mqtt/publisher.hpp"

#include <mosquitto.h>

#include "util/error.hpp"

namespace didban::mqtt {
namespace {

constexpr std::size_t most_unacknowledged = 1000;
constexpr Duration longest_first_wait = std::chrono::seconds(5);

}  // namespace

Publisher::Publisher(BrokerAddress address, Duration timeout)
    : timeout_(timeout),
      give_up_(after(std::min(timeout, longest_first_wait))),
      connection_(std::move(address), {.receive_maximum = most_unacknowledged},
                  {.connected =
                       [this](bool) {
                           if (!filters_.empty()) {
                               connection_.subscribe(filters_);
                           }
                       },
                   .lost = [this] { outbox_.rewind(); },
                   .message =
                       [this](const mosquitto_message& message) {
                           take_(message.topic, {static_cast<const char*>(message.payload),
                                                 static_cast<std::size_t>(message.payloadlen)});
                       },
                   .published =
                       [this](int id, int reason) {
                           outbox_.settle(id, reason);
                           acknowledged_ += reason < first_failure_reason ? 1 : 0;
                           give_up_ = after(timeout_);
                       },
                   .subscribed = [](int, std::span<const int>) {}}) {
    while (!connection_.connected()) {
        connection_.wait(give_up_, true);
        exchange();
    }
}

Publisher::~Publisher() {
    connection_.disconnect();
}

void Publisher::listen(std::string filter, std::function<void(std::string_view, std::string_view)> take) {
    filters_ = {std::move(filter)};
    take_ = std::move(take);
    connection_.subscribe(filters_);
}

void Publisher::exchange() {
    while (connection_.read()) {
    }
    outbox_.send(connection_);
    connection_.flush();
    if (!outbox_.refusal().empty()) {
        fail("{}", outbox_.refusal());
    }
    if (connection_.connected() && outbox_.size() == 0) {
        give_up_ = after(timeout_);
    } else if (connection_.refused() || passed(give_up_)) {
        fail("{}", connection_.connected() ? "the broker has stopped answering" : connection_.problem());
    }
}

void Publisher::publish(std::string topic, std::string payload) {
    if (outbox_.size() == 0) {
        give_up_ = after(timeout_);
    }
    outbox_.add({std::move(topic), std::move(payload)});
    if (outbox_.size() >= most_unacknowledged) {
        drain_to(most_unacknowledged / 2);
    }
}

void Publisher::run_for(Duration wait) {
    const Deadline deadline = after(wait);
    for (exchange(); !passed(deadline); exchange()) {
        connection_.wait(deadline, true);
    }
}

void Publisher::finish() {
    drain_to(0);
}

void Publisher::drain_to(std::size_t size) {
    give_up_ = after(timeout_);
    for (exchange(); outbox_.size() > size; exchange()) {
        connection_.wait(give_up_, true);
    }
}

}  // namespace didban::mqtt
