#pragma once

#include <vector>

#include "decode/decoder.hpp"
#include "fleet/unit.hpp"
#include "mqtt/subscriber.hpp"

namespace didban::services {

/// Messages that are committed together.
struct Batch {
    /// A dispatcher may have to wait for one batch, and a commit costs about as much as 300 messages.
    static constexpr std::size_t full_size = 1000;

    std::vector<mqtt::Message> messages;
    /// The reports of each message. A commit leaves only those that it has stored. There may be more entries
    /// than messages, because their memory is used again.
    std::vector<decode::Decoded> decoded;
    fleet::Arrival arrival;
    bool is_committed = false;

    /// Call it before each attempt to commit.
    void decode(decode::Decoder& decoder);
};

/// Works like Decoder::decode(), and also knows how long a message was before it was cut.
void decode_message(const mqtt::Message& message, Time received, decode::Decoder& decoder,
                    decode::Decoded& decoded);

}  // namespace didban::services
