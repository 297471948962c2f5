#include "services/ingest/ingest_loop.hpp"

#include <spdlog/spdlog.h>

#include <ranges>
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
/// A commit writes several pages however few its messages are, so messages wait this long after one.
constexpr Duration least_commit_interval = 60ms;
constexpr Duration longest_turn = 15s;
/// The broker is sent no acknowledgement while batches are received, so that stops at any of these limits.
constexpr std::size_t most_batches = 16;
constexpr std::size_t most_bytes_held = std::size_t{16} << 20;
constexpr Duration longest_receiving = 100ms;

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
      committer_(pipeline, clock_),
      listening_since_(clock_()) {
    session_.emplace(source_, decoder_, pipeline_);
}

Batch& IngestLoop::start_batch() {
    if (++batches_used_ > batches_.size()) {
        batches_.emplace_back();
    }
    return batches_[batches_used_ - 1];
}

void IngestLoop::forget_batches() {
    for (Batch& batch : batches_ | std::views::take(std::exchange(batches_used_, 0))) {
        batch.messages.clear();
        batch.is_committed = false;
    }
}

void IngestLoop::gather_first_batch(std::vector<mqtt::Message>& messages) {
    mqtt::Subscriber& subscriber = session_->subscriber;
    subscriber.receive(messages, pipeline_.sealing_due(clock_()) ? 0ms : 100ms, Batch::full_size);
    for (std::size_t before = 0;
         messages.size() > before && messages.size() < Batch::full_size && !mqtt::passed(next_commit_);) {
        before = messages.size();
        // A broker may send only a few messages until they are acknowledged. A batch that is as large as any
        // before it may have reached that limit, so waiting long would slow everything down.
        const auto time_left = std::chrono::ceil<Duration>(next_commit_ - mqtt::after(0s));
        subscriber.receive(messages, before >= largest_batch_ ? 2ms : time_left, Batch::full_size - before);
    }
    if (!messages.empty()) {
        largest_batch_ = std::max(largest_batch_, messages.size());
        next_commit_ = mqtt::after(least_commit_interval);
    }
}

fleet::Arrival IngestLoop::judge_arrival(bool has_taken_all) {
    auto& [subscriber, publisher, caught_up] = *session_;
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
    const fleet::Arrival arrival{now, is_behind ? fleet::Arrival::delayed : fleet::Arrival::live, *caught_up};
    if (is_behind || !subscriber.subscribed()) {
        listening_since_ = now;
    }
    if (subscriber.subscribed() && !subscriber.in_backlog() && has_taken_all) {
        caught_up = now;
    }
    return arrival;
}

// A full batch means that the broker has more. It is committed on another thread while the next is received.
void IngestLoop::receive() {
    Batch* batch = &start_batch();
    gather_first_batch(batch->messages);
    const mqtt::Deadline deadline = mqtt::after(longest_receiving);
    std::size_t bytes = 0;
    for (;;) {
        const bool is_full = batch->messages.size() >= Batch::full_size;
        // A batch that the deadline cut short does not show that the broker has nothing more.
        batch->arrival = judge_arrival(!is_full && !mqtt::passed(deadline));
        if (!is_full) {
            return;
        }
        for (const mqtt::Message& message : batch->messages) {
            bytes += message.topic.size() + message.payload.size();
        }
        batch->decode(decoder_);
        committer_.add(*batch);
        if (batches_used_ == most_batches || bytes >= most_bytes_held || mqtt::passed(deadline)) {
            return;
        }
        batch = &start_batch();
        std::vector<mqtt::Message>& messages = batch->messages;
        for (std::size_t before = 0; messages.size() < Batch::full_size; before = messages.size()) {
            session_->subscriber.receive(messages, 2ms, Batch::full_size - before);
            if (messages.size() == before || mqtt::passed(deadline)) {
                break;
            }
        }
    }
}

bool IngestLoop::is_commit_due(Time now) {
    return is_woken_.exchange(false) || failing_ || !session_->caught_up ||
           (batches_used_ > 0 && !batches_.front().messages.empty()) || pipeline_.sealing_due(now) ||
           is_due(last_periodic_check_, periodic_check_interval, now) || pipeline_.is_behind();
}

// An empty batch is committed too, because that seals and replays.
void IngestLoop::commit_batches(Time now) {
    for (Batch& batch : batches_ | std::views::take(batches_used_)) {
        if (batch.is_committed || (batch.messages.empty() && &batch != &batches_.front())) {
            continue;
        }
        for (mqtt::Message& message : batch.messages) {
            // A commit that seemed to fail may have succeeded, so its messages must be checked for repeats.
            message.backlog |= failing_;
        }
        batch.decode(decoder_);
        pipeline_.ingest(now, batch);
    }
}

// Returns false if this node has lost its share.
bool IngestLoop::check_periodically(Time now) {
    bool holds_share = false;
    pipeline_.commit(now, [&](IngestTransaction& transaction) {
        store::Store& store = transaction.store();
        holds_share = pipeline_.claim_share();
        if (!holds_share) {
            return;
        }
        if (!failing_) {
            transaction.fleet().notice_silence(now, listening_since_, pipeline_.router().taken());
        }
        const std::string name = "caught_up_ms" + pipeline_.share().name;
        if (!session_->caught_up) {
            session_->caught_up = from_epoch_ms(store.checkpoints().get(name).value_or(epoch_ms(now)));
        }
        if (failing_ || is_due(caught_up_saved_, caught_up_interval, now)) {
            store.checkpoints().set(name, epoch_ms(*session_->caught_up));
            caught_up_saved_ = now;
        }
        session_->publisher.save_progress(store);
    });
    session_->publisher.note_progress_saved();
    last_periodic_check_ = now;
    return holds_share;
}

void IngestLoop::publish() {
    ReportTimes receipts;
    for (const Batch& batch : batches_ | std::views::take(source_.sends_receipts ? batches_used_ : 0)) {
        for (std::size_t index = 0; index < batch.messages.size(); ++index) {
            for (const decode::Report& report : batch.decoded[index].reports) {
                if (report.time && batch.messages[index].topic.starts_with("avl/")) {
                    receipts[batch.decoded[index].sender].push_back(*report.time);
                }
            }
        }
    }
    session_->publisher.set_share(pipeline_.router().taken());
    pipeline_.look([&](store::Store& store) { session_->publisher.collect(store); });
    session_->publisher.deliver(receipts);
}

void IngestLoop::stand_by(Time now) {
    listening_since_ = now;
    // This node has lost the share. It drops its session, so that unacknowledged messages go to the node that
    // holds it.
    if (session_->caught_up) {
        session_.emplace(source_, decoder_, pipeline_);
    }
    pipeline_.router().note_connection_dropped();
}

void IngestLoop::commit(Time now) {
    const bool is_unsure_of_share = std::exchange(had_conflict_, false) || failing_ || !session_->caught_up;
    bool holds_share = true;
    if (is_unsure_of_share) {
        Batch nothing;
        pipeline_.ingest(now, nothing);
        pipeline_.look([&](store::Store& /*store*/) { holds_share = pipeline_.claim_share(); });
    }
    if (holds_share) {
        commit_batches(now);
    }
    if (holds_share && (is_unsure_of_share || is_due(last_periodic_check_, periodic_check_interval, now))) {
        holds_share = check_periodically(now);
    }
    if (holds_share) {
        publish();
    } else {
        stand_by(now);
    }
    failing_ = false;
    if (is_standby_.exchange(!holds_share) == holds_share) {
        spdlog::info(holds_share ? "this node has taken over its share"
                                 : "another node holds this share, so this one stands by");
    }
}

void IngestLoop::turn() {
    if (const auto filters = decoder_.take_new_subscriptions()) {
        session_->subscriber.add_filters(*filters);
    }
    // The first commit comes before any message, to learn how long the server was away.
    if (!failing_ && session_->caught_up && batches_used_ == 0) {
        receive();
    } else if (failing_ || is_standby_) {
        std::this_thread::sleep_for(failing_ ? 250ms : 100ms);
    }
    try {
        committer_.finish();
        if (const Time now = clock_(); is_commit_due(now)) {
            commit(now);
        }
    } catch (const store::WriteConflict&) {
        // The next turn commits the batches that are left.
        had_conflict_ = true;
        return;
    } catch (const SystemError& error) {
        failing_ = true;
        return set_problem(
            fmt::format("cannot write to the store, so messages wait in the broker: {}", error.what()));
    }
    forget_batches();
    mqtt::Subscriber& subscriber = session_->subscriber;
    pipeline_.router().announce(subscriber, decoder_);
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
    if (!is_standby_ && check_periodically(now)) {
        holds_share = true;
        commit_batches(now);
    }
    // A node of a cluster does not seal everything. The other nodes would have to wait for it, and they will
    // seal it anyway.
    if (pipeline_.share().name.empty()) {
        pipeline_.commit(now, [](IngestTransaction& transaction) { transaction.store().seal_all(); });
    }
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
