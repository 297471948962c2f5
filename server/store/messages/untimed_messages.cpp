#include "store/messages/untimed_messages.hpp"

#include "store/database.hpp"
#include "util/hash.hpp"

namespace didban::store {
namespace {

/// Each share has a session of its own, and so its own packet identifiers.
std::int64_t packet_key(std::string_view share, int packet) {
    return static_cast<std::int64_t>(share.empty() ? 0 : stable_hash(share) >> 34 << 32) + packet;
}

}  // namespace

void UntimedMessages::add(std::string_view share, int packet, std::uint64_t hash, std::int64_t sequence) {
    database_.run(
        "INSERT INTO untimed_messages VALUES (?1, ?2, ?3) ON CONFLICT (packet) DO UPDATE SET hash = ?2, "
        "sequence = ?3",
        packet_key(share, packet), hash, sequence);
    if (const std::int64_t key = packet_key(share, packet); key >= first_key_ && key <= last_key_) {
        read_ahead_[key] = {hash, sequence};
    }
}

void UntimedMessages::read_ahead(std::string_view share, int first_packet, int last_packet) {
    read_ahead_.clear();
    first_key_ = packet_key(share, first_packet);
    last_key_ = packet_key(share, last_packet);
    if (first_key_ > last_key_) {
        return;
    }
    for (Query row = database_.query(
             "SELECT packet, hash, sequence FROM untimed_messages WHERE packet BETWEEN ? AND ?", first_key_,
             last_key_);
         row.next();) {
        read_ahead_[row.integer(0)] = {static_cast<std::uint64_t>(row.integer(1)), row.integer(2)};
    }
}

bool UntimedMessages::contains(std::string_view share, int packet, std::uint64_t hash,
                               std::int64_t least_sequence) {
    if (const std::int64_t key = packet_key(share, packet); key >= first_key_ && key <= last_key_) {
        const auto seen = read_ahead_.find(key);
        return seen != read_ahead_.end() && seen->second.hash == hash &&
               seen->second.sequence >= least_sequence;
    }
    return database_.integer("SELECT 1 FROM untimed_messages WHERE packet = ? AND hash = ? AND sequence >= ?",
                             packet_key(share, packet), hash, least_sequence) != 0;
}

std::int64_t UntimedMessages::last_sequence(std::string_view share) {
    return database_.integer("SELECT max(sequence) FROM untimed_messages WHERE packet BETWEEN ? AND ?",
                             packet_key(share, INT32_MIN), packet_key(share, INT32_MAX));
}

}  // namespace didban::store
