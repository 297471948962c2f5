#include "services/ingest/batch.hpp"

#include <fmt/format.h>

#include "decode/limits.hpp"

namespace didban::services {

void decode_message(const mqtt::Message& message, Time received, decode::Decoder& decoder,
                    decode::Decoded& decoded) {
    decoder.decode(message.topic, message.payload, received, decoded);
    if (message.size > decode::max_message_bytes) {
        decoded.problems = {fmt::format("the message has {} bytes; the limit is {}", message.size,
                                        decode::max_message_bytes)};
    }
}

void Batch::decode(decode::Decoder& decoder) {
    decoded.resize(std::max(decoded.size(), messages.size()));
    for (std::size_t index = 0; index < messages.size(); ++index) {
        // The memory of a message with many reports is not kept for the small ones that follow it.
        if (decoded[index].reports.capacity() > 4) {
            decoded[index] = {};
        }
        decode_message(messages[index], arrival.received, decoder, decoded[index]);
    }
}

}  // namespace didban::services
