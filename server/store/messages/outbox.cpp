#include "store/messages/outbox.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

std::vector<fleet::Event> Outbox::events_after(std::int64_t id, std::size_t most) {
    return all_rows(
        database_.query(std::string(select_events) + " WHERE id > ? ORDER BY id LIMIT ?", id, most),
        read_event);
}

std::vector<OutboxMessage> Outbox::messages_after(std::int64_t id, std::size_t most) {
    return all_rows(
        database_.query("SELECT id, topic, payload FROM letters WHERE id > ? ORDER BY id LIMIT ?", id, most),
        [](const Query& row) {
            return OutboxMessage{row.integer(0), row.text(1), row.text(2)};
        });
}

std::int64_t Outbox::last_event_id() {
    return database_.integer("SELECT max(id) FROM events");
}

}  // namespace didban::store
