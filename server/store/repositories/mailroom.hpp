#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fleet/events/event.hpp"

namespace didban::store {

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

/// A retained message for the servers to publish.
struct OutboxMessage {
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
    void note_untimed(std::string_view share, int packet, std::uint64_t hash, std::int64_t sequence);
    bool knows_untimed(std::string_view share, int packet, std::uint64_t hash, std::int64_t least_sequence);
    std::int64_t last_untimed_sequence(std::string_view share);

    /// Numbers that a server keeps between its runs, such as how far it has published.
    std::optional<std::int64_t> count(std::string_view name);
    void set_count(std::string_view name, std::int64_t count);

    /// Oldest first.
    std::vector<fleet::Event> events_after(std::int64_t id, std::size_t most);
    std::vector<OutboxMessage> outbox_after(std::int64_t id, std::size_t most);
    std::int64_t last_event();

    /// A dispatcher has seen the event. The first such time is kept.
    void acknowledge_event(std::int64_t id, Time time);

private:
    Database& database_;
};

}  // namespace didban::store
