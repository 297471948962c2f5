#include "store/repositories/mailroom.hpp"

#include "store/repositories/rows.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

/// Each share has a session of its own, and so its own packet identifiers.
std::int64_t packet_key(std::string_view share, int packet) {
    return static_cast<std::int64_t>(share.empty() ? 0 : stable_hash(share) >> 34 << 32) + packet;
}

}  // namespace

void Mailroom::add_reject(const Reject& reject) {
    const std::int64_t id = database_.integer(
        "INSERT INTO rejects (time_ms, topic, payload, size, reason) VALUES (?, ?, ?, ?, ?) RETURNING id",
        reject.time, printable(reject.topic, 512),
        Blob{std::string_view(reject.payload).substr(0, most_reject_bytes)}, reject.size,
        printable(reject.reason, 1024));
    database_.run("DELETE FROM rejects WHERE id <= ?", id - most_rejects);
}

std::vector<Reject> Mailroom::rejects(std::size_t most) {
    return all_rows(
        database_.query("SELECT time_ms, topic, payload, size, reason FROM rejects ORDER BY id DESC LIMIT ?",
                        most),
        [](const Query& row) {
            return Reject{row.time(0), row.text(1), row.text(2), static_cast<std::size_t>(row.integer(3)),
                          row.text(4)};
        });
}

void Mailroom::note_untimed(std::string_view share, int packet, std::uint64_t hash, std::int64_t sequence) {
    database_.run(
        "INSERT INTO untimed_messages VALUES (?1, ?2, ?3) ON CONFLICT (packet) DO UPDATE SET hash = ?2, "
        "sequence = ?3",
        packet_key(share, packet), hash, sequence);
}

bool Mailroom::knows_untimed(std::string_view share, int packet, std::uint64_t hash,
                             std::int64_t least_sequence) {
    return database_.integer("SELECT 1 FROM untimed_messages WHERE packet = ? AND hash = ? AND sequence >= ?",
                             packet_key(share, packet), hash, least_sequence) != 0;
}

std::int64_t Mailroom::last_untimed_sequence(std::string_view share) {
    return database_.integer("SELECT max(sequence) FROM untimed_messages WHERE packet BETWEEN ? AND ?",
                             packet_key(share, INT32_MIN), packet_key(share, INT32_MAX));
}

std::optional<std::int64_t> Mailroom::count(std::string_view name) {
    return get_meta(database_, name);
}

void Mailroom::set_count(std::string_view name, std::int64_t count) {
    set_meta(database_, name, count);
}

std::vector<fleet::Event> Mailroom::events_after(std::int64_t id, std::size_t most) {
    return all_rows(
        database_.query(std::string(select_events) + " WHERE id > ? ORDER BY id LIMIT ?", id, most),
        read_event);
}

std::vector<OutboxMessage> Mailroom::outbox_after(std::int64_t id, std::size_t most) {
    return all_rows(
        database_.query("SELECT id, topic, payload FROM letters WHERE id > ? ORDER BY id LIMIT ?", id, most),
        [](const Query& row) {
            return OutboxMessage{row.integer(0), row.text(1), row.text(2)};
        });
}

std::int64_t Mailroom::last_event() {
    return database_.integer("SELECT max(id) FROM events");
}

void Mailroom::acknowledge_event(std::int64_t id, Time time) {
    database_.run("UPDATE events SET acknowledged_ms = ? WHERE id = ? AND acknowledged_ms IS NULL", time, id);
    count_change(database_, "alerts");
}

}  // namespace didban::store
