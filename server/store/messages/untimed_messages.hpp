#pragma once

#include <cstdint>
#include <map>
#include <string_view>

namespace didban::store {

class Database;

/// Recognises MQTT messages with no time of their own when the broker delivers them again. Their fixes are
/// dated by arrival, and so cannot show that they are repeats. The broker uses the same packet identifier
/// again, so that identifier and a hash of the bytes are stored under a sequence number.
class UntimedMessages {
public:
    explicit UntimedMessages(Database& database) : database_(database) {}

    void add(std::string_view share, int packet, std::uint64_t hash, std::int64_t sequence);

    /// Reads a range of packets at once, so that contains() needs no query for them. Call it before each
    /// batch of messages, with an empty range if need be.
    void read_ahead(std::string_view share, int first_packet, int last_packet);

    /// Returns true if the same message was added under `least_sequence` or a later number.
    bool contains(std::string_view share, int packet, std::uint64_t hash, std::int64_t least_sequence);
    std::int64_t last_sequence(std::string_view share);

private:
    struct Seen {
        std::uint64_t hash = 0;
        std::int64_t sequence = 0;
    };

    Database& database_;
    /// All rows whose key is from `first_key_` to `last_key_`.
    std::map<std::int64_t, Seen> read_ahead_;
    std::int64_t first_key_ = 1;
    std::int64_t last_key_ = 0;
};

}  // namespace didban::store
