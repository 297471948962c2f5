#pragma once

#include <cstdint>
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

    /// Returns true if the same message was added under `least_sequence` or a later number.
    bool contains(std::string_view share, int packet, std::uint64_t hash, std::int64_t least_sequence);
    std::int64_t last_sequence(std::string_view share);

private:
    Database& database_;
};

}  // namespace didban::store
