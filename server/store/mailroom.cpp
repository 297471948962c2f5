#include "store/mailroom.hpp"

#include "core/text.hpp"
#include "store/rows.hpp"

namespace didban {

void Mailroom::add_reject(const Reject& reject) {
    database_.run("INSERT INTO rejects (time_ms, topic, payload, size, reason) VALUES (?, ?, ?, ?, ?)",
                  reject.time, printable(reject.topic, 512),
                  Blob{std::string_view(reject.payload).substr(0, most_reject_bytes)}, reject.size,
                  printable(reject.reason, 1024));
    database_.run("DELETE FROM rejects WHERE id <= ?", database_.last_row_id() - most_rejects);
}

std::vector<Reject> Mailroom::rejects(std::size_t most) {
    std::vector<Reject> rejects;
    Query row = database_.query(
        "SELECT time_ms, topic, payload, size, reason FROM rejects ORDER BY id DESC LIMIT ?", most);
    while (row.next()) {
        rejects.push_back(
            {row.time(0), row.text(1), row.text(2), static_cast<std::size_t>(row.integer(3)), row.text(4)});
    }
    return rejects;
}

void Mailroom::note_untimed(int packet, std::uint64_t hash, std::int64_t sequence) {
    database_.run("REPLACE INTO untimed_messages VALUES (?, ?, ?)", packet, hash, sequence);
}

bool Mailroom::knows_untimed(int packet, std::uint64_t hash, std::int64_t least_sequence) {
    return database_.integer("SELECT 1 FROM untimed_messages WHERE packet = ? AND hash = ? AND sequence >= ?",
                             packet, hash, least_sequence) != 0;
}

std::int64_t Mailroom::last_untimed_sequence() {
    return database_.integer("SELECT max(sequence) FROM untimed_messages");
}

std::optional<Time> Mailroom::caught_up() {
    Query row = database_.query("SELECT value FROM meta WHERE name = 'caught_up_ms'");
    return row.next() ? std::optional(row.time(0)) : std::nullopt;
}

void Mailroom::set_caught_up(Time time) {
    database_.run("REPLACE INTO meta VALUES ('caught_up_ms', ?)", time);
}

std::vector<Event> Mailroom::unpublished_events(std::int64_t after_id, std::size_t most) {
    return read_events(database_.query(
        std::string(select_events) + " WHERE NOT published AND id > ? ORDER BY id LIMIT ?", after_id, most));
}

std::vector<Letter> Mailroom::letters(std::int64_t after_id, std::size_t most) {
    std::vector<Letter> letters;
    for (Query row = database_.query(
             "SELECT id, topic, payload FROM letters WHERE id > ? ORDER BY id LIMIT ?", after_id, most);
         row.next();) {
        letters.push_back({row.integer(0), row.text(1), row.text(2)});
    }
    return letters;
}

void Mailroom::remove_letter(std::int64_t id) {
    database_.run("DELETE FROM letters WHERE id = ?", id);
}

void Mailroom::acknowledge_event(std::int64_t id, Time time) {
    database_.run("UPDATE events SET acknowledged_ms = ? WHERE id = ? AND acknowledged_ms IS NULL", time, id);
}

void Mailroom::mark_published(std::int64_t id) {
    database_.run("UPDATE events SET published = 1 WHERE id = ?", id);
}

}  // namespace didban
