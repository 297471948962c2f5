#include "simulation/receipts.hpp"

#include "decode/topic.hpp"
#include "util/error.hpp"

namespace didban::simulation {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_waiting = 10'000;
constexpr Duration resend_after = 3s;
constexpr Duration patience = 1min;

}  // namespace

Receipts::Receipts(mqtt::Publisher& publisher) : publisher_(publisher) {
    publisher.listen("avl/+/receipt", std::bind_front(&Receipts::take, this));
}

void Receipts::take(std::string_view topic, std::string_view payload) {
    try {
        parser_.parse(payload)["times"].for_each([&](std::string_view, decode::Json time) {
            if (waiting_.erase({std::string(decode::topic_level(topic, 2)), time.time().value_or(Time())}) >
                0) {
                give_up_ = mqtt::after(patience);
            }
        });
    } catch (const InputError&) {
        // This is not a receipt from the server, so the fix keeps waiting.
        return;
    }
}

void Receipts::send(const std::string& id, Time time, std::string payload) {
    if (waiting_.empty()) {
        give_up_ = mqtt::after(patience);
    }
    waiting_.emplace(std::pair(id, time), Waiting{payload, mqtt::after(resend_after)});
    publisher_.publish("avl/" + id + "/position", std::move(payload));
    drain_to(most_waiting);
}

void Receipts::resend() {
    if (waiting_.empty() || !mqtt::passed(next_look_)) {
        return;
    }
    if (mqtt::passed(give_up_)) {
        fail("{} fixes have had no receipt for a minute; is the server running with --receipts?",
             waiting_.size());
    }
    next_look_ = mqtt::after(500ms);
    // The due fixes are collected first, because publishing also receives receipts, which change `waiting_`.
    std::vector<std::pair<std::string, std::string>> due;
    for (auto& [fix, waiting] : waiting_) {
        if (mqtt::passed(waiting.resend_at)) {
            waiting.resend_at = mqtt::after(resend_after);
            due.emplace_back("avl/" + fix.first + "/position", waiting.payload);
        }
    }
    for (auto& [topic, payload] : due) {
        publisher_.publish(std::move(topic), std::move(payload));
    }
}

void Receipts::drain_to(std::size_t size) {
    for (resend(); waiting_.size() > size; resend()) {
        publisher_.run_for(5ms);
    }
}

void Receipts::finish() {
    drain_to(0);
}

}  // namespace didban::simulation
