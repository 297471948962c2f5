#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <string>
#include <vector>

#include "services/ingest/batch_committer.hpp"
#include "services/ingest/outbox_publisher.hpp"
#include "services/ingest/pipeline.hpp"

namespace didban::services {

/// Reads messages from the broker, commits them, and only then acknowledges them. While another node holds
/// the same share, this node is on standby and only follows the changes in the store.
class IngestLoop {
public:
    struct Source {
        mqtt::BrokerAddress broker;
        std::string client_id;
        bool sends_receipts = false;
    };

    /// Throws InputError for a source that cannot be used.
    IngestLoop(Source source, decode::Decoder& decoder, Pipeline& pipeline, std::function<Time()> clock);

    /// Runs the loop once. It waits a moment if there is nothing to do.
    void turn();

    /// Seals everything, so that the file is complete for programs that open it directly.
    void finish();

    /// Makes the next turn look for something to publish. Any thread may call this and the two functions
    /// below.
    void wake() { is_woken_ = true; }

    /// Returns why messages are not being stored. It is empty if they are stored, here or by the node that
    /// holds the share.
    std::string problem() const;
    bool is_standby() const { return is_standby_; }

private:
    /// The state that lasts only while this node holds the share.
    struct Session {
        Session(const Source& source, const decode::Decoder& decoder, const Pipeline& pipeline)
            : subscriber(source.broker, source.client_id, decoder.subscriptions()),
              publisher(subscriber, pipeline.share(), pipeline.standards()) {
            pipeline.router().prepare(subscriber);
        }

        mqtt::Subscriber subscriber;
        OutboxPublisher publisher;
        /// The last time at which the broker had no more messages waiting. It is empty until this node holds
        /// the share.
        std::optional<Time> caught_up;
    };

    Batch& start_batch();
    void gather_first_batch(std::vector<mqtt::Message>& messages);
    fleet::Arrival judge_arrival(bool has_taken_all);
    void receive();
    void forget_batches();
    bool is_commit_due(Time now);
    void commit(Time now);
    void commit_batches(Time now);
    bool check_periodically(Time now);
    void publish();
    void stand_by(Time now);
    void set_problem(const std::string& problem);

    Source source_;
    decode::Decoder& decoder_;
    Pipeline& pipeline_;
    std::function<Time()> clock_;
    std::optional<Session> session_;

    /// The first `batches_used_` of these are not acknowledged yet. They are kept until they are committed,
    /// however long that takes. The others only keep their memory.
    std::deque<Batch> batches_;
    std::size_t batches_used_ = 0;
    BatchCommitter committer_;
    mqtt::Deadline next_commit_;
    std::size_t largest_batch_ = 0;
    bool failing_ = false;
    bool had_conflict_ = false;
    std::atomic<bool> is_standby_ = false;
    std::atomic<bool> is_woken_ = false;

    /// The time of the last turn, by the wall clock and by the steady clock.
    std::pair<Time, mqtt::Deadline> last_turn_;
    Time caught_up_saved_;
    Time listening_since_;
    Time last_periodic_check_;

    mutable std::mutex problem_lock_;
    std::string problem_ = "starting";
    mqtt::Deadline stuck_after_ = mqtt::Deadline::max();
};

}  // namespace didban::services
