#include "store/messages/held_messages.hpp"

#include "store/database.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_held =
    "SELECT device, topic, payload, received_ms, live, id FROM held_messages";
/// What a row takes besides its texts.
constexpr std::size_t held_row_bytes = 64;

HeldMessage read_held(const Query& row) {
    return {row.text(0), row.text(1), row.text(2), row.time(3), row.integer(4) != 0, row.integer(5)};
}

}  // namespace

void HeldMessages::add(const HeldMessage& message) {
    database_.run(
        "INSERT INTO held_messages VALUES ((SELECT coalesce(max(id), 0) FROM held_messages) + ?, ?, ?, ?, ?, "
        "?)",
        held_row_bytes + message.device.size() + message.topic.size() + message.payload.size(),
        message.device, message.topic, Blob{message.payload}, message.received, message.was_live ? 1 : 0);
    database_.run("DELETE FROM held_messages WHERE id <= (SELECT max(id) FROM held_messages) - ?",
                  most_bytes);
}

std::vector<HeldMessage> HeldMessages::admitted_reports(std::size_t most) {
    return all_rows(
        database_.query(fmt::format("{} WHERE device IN (SELECT code FROM units WHERE registered OR "
                                    "heard_ms IS NOT NULL UNION SELECT device FROM bindings) "
                                    "ORDER BY id LIMIT ?",
                                    select_held),
                        most),
        read_held);
}

std::vector<HeldMessage> HeldMessages::unreadable(std::int64_t after, std::size_t most) {
    return all_rows(
        database_.query(fmt::format("{} WHERE device = '' AND id > ? ORDER BY id LIMIT ?", select_held),
                        after, most),
        read_held);
}

bool HeldMessages::remove(const HeldMessage& message) {
    // An id is used again after the newest messages are gone, so the time is compared too.
    return database_.integer("DELETE FROM held_messages WHERE id = ? AND received_ms = ? RETURNING 1",
                             message.id, message.received) != 0;
}

void HeldMessages::remove_before(Time time) {
    database_.run("DELETE FROM held_messages WHERE received_ms < ?", time);
}

std::pair<std::int64_t, std::int64_t> HeldMessages::id_range() {
    Query row =
        database_.query("SELECT (SELECT min(id) FROM held_messages), (SELECT max(id) FROM held_messages)");
    row.next();
    return {row.integer(0), row.integer(1)};
}

std::vector<Properties> HeldMessages::summary() {
    return all_rows(database_.query("SELECT device, topic, count(*), min(received_ms), max(received_ms) FROM "
                                    "held_messages GROUP BY device, topic ORDER BY 4, 1, 2"),
                    [](const Query& row) {
                        return Properties{{"device", text_or_null(row.bytes(0))},
                                          {"topic", row.text(1)},
                                          {"held", row.integer(2)},
                                          {"first", row.time(3)},
                                          {"last", row.time(4)}};
                    });
}

}  // namespace didban::store
