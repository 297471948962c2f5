#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "ingest/pipeline.hpp"
#include "store/mailroom.hpp"

namespace didban {

/// The loop between the broker and the store: read, commit, and only then acknowledge. It also publishes the
/// stored events and missions.
class Feed {
public:
    Feed(Subscriber& subscriber, Decoder& decoder, Pipeline& pipeline, std::function<Time()> clock);

    /// One turn of the loop, which waits a moment if there is nothing to do.
    void turn();

    /// Seals everything, so that the file is complete for programs that open it directly.
    void finish();

    /// Has the next turn look for something to publish. For any thread.
    void nudge() { is_nudged_ = true; }

    /// Why messages are not being stored; empty when they are. For any thread.
    std::string problem() const;

private:
    void receive();
    void store_batch(Intake& intake, Time now);
    void publish();
    void set_problem(const std::string& problem);

    Subscriber& subscriber_;
    Decoder& decoder_;
    Pipeline& pipeline_;
    std::function<Time()> clock_;

    /// Kept until it is committed, however long that takes.
    std::vector<Message> batch_;
    Arrival arrival_;
    bool failing_ = false;
    std::atomic<bool> is_nudged_ = false;

    std::optional<Time> caught_up_;
    Time caught_up_saved_;
    Time listening_since_;
    Time last_round_of_chores_;

    /// Read in the last commit, and published once it has succeeded.
    std::vector<Event> events_;
    std::vector<Letter> letters_;
    std::int64_t last_event_sent_ = 0;
    std::int64_t last_letter_sent_ = 0;
    std::vector<std::int64_t> events_acknowledged_;
    std::vector<std::int64_t> letters_acknowledged_;

    mutable std::mutex problem_lock_;
    std::string problem_ = "starting";
};

}  // namespace didban
