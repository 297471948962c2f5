#include "store/repositories/reject_log.hpp"

#include "store/database.hpp"
#include "util/text.hpp"

namespace didban::store {

void RejectLog::add(const Reject& reject) {
    const std::int64_t id = database_.integer(
        "INSERT INTO rejects (time_ms, topic, payload, size, reason) VALUES (?, ?, ?, ?, ?) RETURNING id",
        reject.time, printable(reject.topic, 512),
        Blob{std::string_view(reject.payload).substr(0, most_reject_bytes)}, reject.size,
        printable(reject.reason, 1024));
    database_.run("DELETE FROM rejects WHERE id <= ?", id - most_rejects);
}

std::vector<Reject> RejectLog::latest(std::size_t most) {
    return all_rows(
        database_.query("SELECT time_ms, topic, payload, size, reason FROM rejects ORDER BY id DESC LIMIT ?",
                        most),
        [](const Query& row) {
            return Reject{row.time(0), row.text(1), row.text(2), static_cast<std::size_t>(row.integer(3)),
                          row.text(4)};
        });
}

}  // namespace didban::store
