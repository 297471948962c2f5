#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fleet/event.hpp"

namespace didban {

class Database;

struct Reject {
    Time time;
    std::string topic;
    /// The start of the message; empty when it may hold a private radio code.
    std::string payload;
    /// Of the whole message.
    std::size_t size = 0;
    std::string reason;
};

/// A retained message that is still to be published.
struct Letter {
    std::int64_t id = 0;
    std::string topic;
    std::string payload;
};

/// The store's bookkeeping of messages: those refused, those that may come again, and those still to be sent.
class Mailroom {
public:
    static constexpr std::int64_t most_rejects = 1000;
    static constexpr std::size_t most_reject_bytes = 4096;

    explicit Mailroom(Database& database) : database_(database) {}

    /// Drops the oldest beyond most_rejects.
    void add_reject(const Reject& reject);

    /// Newest first.
    std::vector<Reject> rejects(std::size_t most);

    /// A message with no time of its own cannot be told from its redelivery by its fixes. The broker reuses
    /// its packet identifier, though, so that and a hash of its bytes are noted under a running number.
    void note_untimed(int packet, std::uint64_t hash, std::int64_t sequence);
    bool knows_untimed(int packet, std::uint64_t hash, std::int64_t least_sequence);
    std::int64_t last_untimed_sequence();

    /// The last time at which a server had read everything that its broker held.
    std::optional<Time> caught_up();
    void set_caught_up(Time time);

    /// Oldest first.
    std::vector<Event> unpublished_events(std::int64_t after_id, std::size_t most);
    void mark_published(std::int64_t id);

    /// Oldest first.
    std::vector<Letter> letters(std::int64_t after_id, std::size_t most);
    void remove_letter(std::int64_t id);

    /// A dispatcher has seen the event. The first such time is kept.
    void acknowledge_event(std::int64_t id, Time time);

private:
    Database& database_;
};

}  // namespace didban
