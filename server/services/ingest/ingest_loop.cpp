#include "services/ingest/ingest_loop.hpp"

#include <spdlog/spdlog.h>

#include <thread>

#include "store/messages/checkpoints.hpp"

namespace didban::services {
namespace {

using namespace std::chrono_literals;

/// How often to look for silent units, and for events that other programs have stored.
constexpr Duration periodic_check_interval = 1s;
/// How often to save the time of catching up. This write also shows whether the store works when there is no
/// traffic.
constexpr Duration caught_up_interval = 10s;
/// A fix without a time that may have waited longer than this cannot be dated by its arrival.
constexpr Duration longest_wait = 1min;
/// A batch of this size means that the broker has more messages waiting.
constexpr std::size_t full_batch = 1000;
/// A commit writes several pages however few its messages are, so messages wait this long after one.
constexpr Duration least_commit_interval = 60ms;
constexpr Duration longest_turn = 15s;

bool is_due(Time last, Duration interval, Time now) {
    return std::chrono::abs(now - last) >= interval;
}

}  // namespace

IngestLoop::IngestLoop(Source source, decode::Decoder& decoder, Pipeline& pipeline,
                       std::function<Time()> clock)
    : source_(std::move(source)),
      decoder_(decoder),
      pipeline_(pipeline),
      clock_(std::move(clock)),
      listening_since_(clock_()) {
    session_.emplace(source_, decoder_, pipeline_);
}

void IngestLoop::gather_batch() {
    auto& [subscriber, publisher, batch, caught_up] = *session_;
    subscriber.receive(batch, pipeline_.sealing_due(clock_()) ? 0ms : 100ms);
    for (std::size_t before = 0;
         batch.size() > before && batch.size() < full_batch && !mqtt::passed(next_commit_);) {
        before = batch.size();
        // A broker may send only a few messages until they are acknowledged. A batch that is as large as any
        // before it may have reached that limit, so waiting long would slow everything down.
        const auto time_left = std::chrono::ceil<Duration>(next_commit_ - mqtt::after(0s));
        subscriber.receive(batch, before >= largest_batch_ ? 2ms : time_left);
    }
    if (!batch.empty()) {
        largest_batch_ = std::max(largest_batch_, batch.size());
        next_commit_ = mqtt::after(least_commit_interval);
    }
}

void IngestLoop::receive() {
    auto& [subscriber, publisher, batch, caught_up] = *session_;
    gather_batch();
    const Time now = clock_();
    // If the system clock has been set, the jump must not count as time in which messages waited or units
    // were silent.
    const Duration step =
        now - last_turn_.first - std::chrono::floor<Duration>(mqtt::after(0s) - last_turn_.second);
    if (std::exchange(last_turn_, {now, mqtt::after(0s)}).second != mqtt::Deadline() &&
        std::chrono::abs(step) > periodic_check_interval) {
        *caught_up += step;
        listening_since_ = now;
    }
    const bool is_behind = now - *caught_up > longest_wait;
    arrival_ = {now, is_behind ? fleet::Arrival::delayed : fleet::Arrival::live, *caught_up};
    if (is_behind || !subscriber.subscribed()) {
        listening_since_ = now;
    }
    if (subscriber.subscribed() && !subscriber.in_backlog() && batch.size() < full_batch) {
        caught_up = now;
    }
}

void IngestLoop::store_batch(IngestTransaction& transaction, Time now) {
    auto& [subscriber, publisher, batch, caught_up] = *session_;
    store::Checkpoints& checkpoints = transaction.store().checkpoints();
    receipts_.clear();
    for (mqtt::Message& message : batch) {
        // A commit that seemed to fail may have succeeded, so its messages must be checked for repeats.
        message.backlog |= failing_;
        const decode::Decoded& taken = transaction.take(message, decoder_, arrival_);
        if (!source_.sends_receipts || !message.topic.starts_with("avl/")) {
            continue;
        }
        for (const decode::Report& report : taken.reports) {
            if (report.time) {
                receipts_[taken.sender].push_back(*report.time);
            }
        }
    }
    if (!failing_ && is_due(last_periodic_check_, periodic_check_interval, now)) {
        transaction.fleet().notice_silence(now, listening_since_, pipeline_.share());
        last_periodic_check_ = now;
    }
    const std::string name = "caught_up_ms" + pipeline_.share().name;
    if (!caught_up) {
        caught_up = from_epoch_ms(checkpoints.get(name).value_or(epoch_ms(now)));
    }
    if (failing_ || is_due(caught_up_saved_, caught_up_interval, now)) {
        checkpoints.set(name, epoch_ms(*caught_up));
        caught_up_saved_ = now;
    }
    publisher.collect(transaction.store());
}

bool IngestLoop::is_commit_due(Time now) {
    return is_woken_.exchange(false) || failing_ || !session_->caught_up || !session_->batch.empty() ||
           pipeline_.sealing_due(now) || is_due(last_periodic_check_, periodic_check_interval, now) ||
           pipeline_.is_behind();
}

void IngestLoop::commit(Time now) {
    bool holds_share = false;
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        holds_share = transaction.store().claim(pipeline_.share().name);
        if (holds_share) {
            store_batch(transaction, now);
        }
    });
    failing_ = false;
    if (is_standby_.exchange(!holds_share) == holds_share) {
        spdlog::info(holds_share ? "this node has taken over its share"
                                 : "another node holds this share, so this one stands by");
    }
    if (holds_share) {
        session_->batch.clear();
        session_->publisher.deliver(receipts_);
        return;
    }
    listening_since_ = now;
    // This node has lost the share. It drops its session, so that unacknowledged messages go to the node that
    // holds it.
    if (session_->caught_up) {
        session_.emplace(source_, decoder_, pipeline_);
    }
}

void IngestLoop::turn() {
    // The first commit comes before any message, to learn how long the server was away.
    if (!failing_ && session_->caught_up) {
        receive();
    } else if (failing_ || is_standby_) {
        std::this_thread::sleep_for(failing_ ? 250ms : 100ms);
    }
    try {
        if (const Time now = clock_(); is_commit_due(now)) {
            commit(now);
        }
    } catch (const SystemError& error) {
        failing_ = true;
        return set_problem(
            fmt::format("cannot write to the store, so messages wait in the broker: {}", error.what()));
    }
    mqtt::Subscriber& subscriber = session_->subscriber;
    subscriber.acknowledge();
    set_problem(is_standby_ || subscriber.subscribed() ? "" : "not subscribed: " + subscriber.problem());
}

void IngestLoop::finish() {
    // Wait for the broker to acknowledge the published events. Otherwise they would be published again after
    // a restart.
    for (int turns = 0; turns < 20 && !failing_ && session_->subscriber.subscribed() &&
                        session_->subscriber.unpublished() > 0;
         ++turns) {
        turn();
    }
    const Time now = clock_();
    caught_up_saved_ = {};
    bool holds_share = false;
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        holds_share = !is_standby_ && transaction.store().claim(pipeline_.share().name);
        if (holds_share) {
            store_batch(transaction, now);
        }
        // A node of a cluster does not seal everything. The other nodes would have to wait for it, and they
        // will seal it anyway.
        if (pipeline_.share().name.empty()) {
            transaction.store().seal_all();
        }
    });
    if (holds_share) {
        session_->subscriber.acknowledge();
    }
}

std::string IngestLoop::problem() const {
    const std::scoped_lock lock(problem_lock_);
    return problem_.empty() && mqtt::passed(stuck_after_)
               ? "the store does not answer, so messages wait in the broker"
               : problem_;
}

void IngestLoop::set_problem(const std::string& problem) {
    const std::scoped_lock lock(problem_lock_);
    const std::string before = std::exchange(problem_, problem);
    stuck_after_ = mqtt::after(longest_turn);
    // Only the store's problems are logged here, because the subscriber logs its own.
    if (failing_ && before != problem) {
        spdlog::error("{}", problem);
    } else if (!failing_ && before.starts_with("cannot write")) {
        spdlog::info("the store can be written again");
    }
}

}  // namespace didban::services
