#include "ingest/feed.hpp"

#include <spdlog/spdlog.h>

#include <thread>

#include "core/json_writer.hpp"
#include "layers/sources.hpp"

namespace didban {
namespace {

using namespace std::chrono_literals;

/// Chores are looking for silent units and for events that other programs have stored.
constexpr Duration chores_interval = 1s;
/// Saving the time also shows, with no traffic at all, whether the store can be written.
constexpr Duration caught_up_interval = 10s;
/// A fix without a time that may have waited longer than this cannot be dated by its arrival.
constexpr Duration longest_wait = 1min;
/// A batch this large means that more is waiting.
constexpr std::size_t full_batch = 1000;
constexpr std::size_t most_events_under_way = 4000;

bool is_due(Time last, Duration interval, Time now) {
    return std::chrono::abs(now - last) >= interval;
}

}  // namespace

Feed::Feed(Subscriber& subscriber, Decoder& decoder, Pipeline& pipeline, std::function<Time()> clock)
    : subscriber_(subscriber),
      decoder_(decoder),
      pipeline_(pipeline),
      clock_(std::move(clock)),
      listening_since_(clock_()) {}

void Feed::receive() {
    subscriber_.receive(batch_, pipeline_.sealing_due(clock_()) ? 0ms : 100ms);
    const Time now = clock_();
    const bool is_behind = caught_up_ && now - *caught_up_ > longest_wait;
    arrival_ = {now, is_behind ? Arrival::delayed : Arrival::live};
    if (is_behind || !subscriber_.subscribed()) {
        listening_since_ = now;
    }
    if (subscriber_.subscribed() && !subscriber_.in_backlog() && batch_.size() < full_batch) {
        caught_up_ = now;
    }
}

void Feed::store_batch(Intake& intake, Time now) {
    Mailroom& mailroom = intake.store().mailroom();
    for (const Message& message : batch_) {
        intake.take(message, decoder_, arrival_);
    }
    for (const std::int64_t id : events_acknowledged_) {
        mailroom.mark_published(id);
    }
    for (const std::int64_t id : letters_acknowledged_) {
        mailroom.remove_letter(id);
    }
    if (!failing_ && is_due(last_round_of_chores_, chores_interval, now)) {
        intake.fleet().notice_silence(now, listening_since_);
        last_round_of_chores_ = now;
    }
    if (!caught_up_) {
        caught_up_ = mailroom.caught_up().value_or(now);
    }
    if (failing_ || is_due(caught_up_saved_, caught_up_interval, now)) {
        mailroom.set_caught_up(*caught_up_);
        caught_up_saved_ = now;
    }
    const std::size_t room =
        most_events_under_way - std::min(most_events_under_way, subscriber_.unpublished());
    events_ = mailroom.unpublished_events(last_event_sent_, room);
    letters_ = mailroom.letters(last_letter_sent_, room);
}

void Feed::turn() {
    // The first commit comes before any message, to learn how long the server was away.
    if (!failing_ && caught_up_) {
        receive();
    }
    const Time now = clock_();
    if (is_nudged_.exchange(false) || failing_ || !batch_.empty() || pipeline_.sealing_due(now) ||
        is_due(last_round_of_chores_, chores_interval, now)) {
        try {
            pipeline_.commit(now, [&](Intake& intake) { store_batch(intake, now); });
        } catch (const SystemError& error) {
            failing_ = true;
            set_problem(
                fmt::format("cannot write to the store, so messages wait in the broker: {}", error.what()));
            std::this_thread::sleep_for(250ms);
            return;
        }
        failing_ = false;
        batch_.clear();
        events_acknowledged_.clear();
        letters_acknowledged_.clear();
        publish();
    }
    subscriber_.acknowledge();
    set_problem(subscriber_.subscribed() ? "" : "not subscribed: " + subscriber_.problem());
}

void Feed::publish() {
    for (const auto& [id, topic, payload] : letters_) {
        const auto forget = [this, id = id] { letters_acknowledged_.push_back(id); };
        try {
            subscriber_.publish(topic, payload, forget, true);
        } catch (const InputError& error) {
            spdlog::warn("a mission was not sent: {}", error.what());
            forget();
        }
        last_letter_sent_ = id;
    }
    for (const Event& event : events_) {
        subscriber_.publish("didban/events/" + event.kind, to_json(event_properties(event)),
                            [this, id = event.id] { events_acknowledged_.push_back(id); });
        last_event_sent_ = event.id;
    }
}

void Feed::finish() {
    // An event whose acknowledgement is not waited for would be published again after the restart.
    for (int turns = 0; turns < 20 && !failing_ && subscriber_.subscribed() && subscriber_.unpublished() > 0;
         ++turns) {
        turn();
    }
    const Time now = clock_();
    caught_up_saved_ = {};
    pipeline_.commit(now, [&](Intake& intake) {
        store_batch(intake, now);
        intake.store().seal_all();
    });
    subscriber_.acknowledge();
}

std::string Feed::problem() const {
    const std::scoped_lock lock(problem_lock_);
    return problem_;
}

void Feed::set_problem(const std::string& problem) {
    const std::scoped_lock lock(problem_lock_);
    const std::string before = std::exchange(problem_, problem);
    // The subscriber logs its own troubles.
    if (failing_ && before != problem) {
        spdlog::error("{}", problem);
    } else if (!failing_ && before.starts_with("cannot write")) {
        spdlog::info("the store can be written again");
    }
}

}  // namespace didban
