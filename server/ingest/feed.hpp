#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "ingest/pipeline.hpp"
#include "ingest/postman.hpp"

namespace didban {

/// The loop between the broker and the store: read, commit, and only then acknowledge. While another node
/// holds its share, it stands by, and only keeps up with the store.
class Feed {
public:
    struct Source {
        BrokerAddress broker;
        std::string client_id;
        bool sends_receipts = false;
    };

    /// Throws InputError for a source that cannot be used.
    Feed(Source source, Decoder& decoder, Pipeline& pipeline, std::function<Time()> clock);

    /// One turn of the loop, which waits a moment if there is nothing to do.
    void turn();

    /// Seals everything, so that the file is complete for programs that open it directly.
    void finish();

    /// Has the next turn look for something to publish. This and the two below are for any thread.
    void nudge() { is_nudged_ = true; }

    /// Why messages are not being stored; empty when they are, here or by the node that holds the share.
    std::string problem() const;
    bool is_standby() const { return is_standby_; }

private:
    /// What belongs to one spell of holding the share.
    struct Session {
        Session(const Source& source, const Decoder& decoder, const Pipeline& pipeline)
            : subscriber(source.broker, source.client_id, decoder.subscriptions()),
              postman(subscriber, pipeline.share(), pipeline.standards()) {}

        Subscriber subscriber;
        Postman postman;
        /// Kept until it is committed, however long that takes.
        std::vector<Message> batch;
        /// The last time at which the broker held nothing more; empty until the share is held.
        std::optional<Time> caught_up;
    };

    void receive();
    bool is_commit_due(Time now);
    void commit(Time now);
    void store_batch(Intake& intake, Time now);
    void set_problem(const std::string& problem);

    Source source_;
    Decoder& decoder_;
    Pipeline& pipeline_;
    std::function<Time()> clock_;
    std::optional<Session> session_;

    Arrival arrival_;
    ReportTimes receipts_;
    bool failing_ = false;
    std::atomic<bool> is_standby_ = false;
    std::atomic<bool> is_nudged_ = false;

    /// By both clocks.
    std::pair<Time, Deadline> last_turn_;
    Time caught_up_saved_;
    Time listening_since_;
    Time last_round_of_chores_;

    mutable std::mutex problem_lock_;
    std::string problem_ = "starting";
    Deadline stuck_after_ = Deadline::max();
};

}  // namespace didban
