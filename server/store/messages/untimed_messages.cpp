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
}

bool UntimedMessages::contains(std::string_view share, int packet, std::uint64_t hash,
                               std::int64_t least_sequence) {
    return database_.integer("SELECT 1 FROM untimed_messages WHERE packet = ? AND hash = ? AND sequence >= ?",
                             packet_key(share, packet), hash, least_sequence) != 0;
}

std::int64_t UntimedMessages::last_sequence(std::string_view share) {
    return database_.integer("SELECT max(sequence) FROM untimed_messages WHERE packet BETWEEN ? AND ?",
                             packet_key(share, INT32_MIN), packet_key(share, INT32_MAX));
}

}  // namespace didban::store
