#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fleet/events/event.hpp"

namespace didban::store {

class Database;

/// A retained message for the servers to publish.
struct OutboxMessage {
    std::int64_t id = 0;
    std::string topic;
    std::string payload;
};

/// Reads what the servers must publish to the broker: events, and the retained messages of missions.
class Outbox {
public:
    explicit Outbox(Database& database) : database_(database) {}

    /// Each returns up to `most` rows with a greater id, oldest first.
    std::vector<fleet::Event> events_after(std::int64_t id, std::size_t most);
    std::vector<OutboxMessage> messages_after(std::int64_t id, std::size_t most);

    std::int64_t last_event_id();

private:
    Database& database_;
};

}  // namespace didban::store
