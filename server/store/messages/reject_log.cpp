#include "store/messages/reject_log.hpp"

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

void RejectLog::add(const std::vector<access::Denial>& denials) {
    for (const access::Denial& denial : denials) {
        database_.run(
            "INSERT INTO denials (topic, reason, time_ms, times) VALUES (?1, ?2, ?3, ?4) "
            "ON CONFLICT (topic, reason) DO UPDATE SET time_ms = ?3, times = denials.times + ?4",
            printable(denial.topic, 512), printable(denial.reason, 1024), denial.time, denial.times);
    }
    database_.run(
        "DELETE FROM denials WHERE id NOT IN (SELECT id FROM denials ORDER BY time_ms DESC, id DESC LIMIT ?)",
        most_denials);
}

std::vector<Reject> RejectLog::latest(std::size_t most) {
    const std::vector<Reject> messages = all_rows(
        database_.query("SELECT time_ms, topic, payload, size, reason FROM rejects ORDER BY id DESC LIMIT ?",
                        most),
        [](const Query& row) {
            return Reject{row.time(0), row.text(1), row.text(2), static_cast<std::size_t>(row.integer(3)),
                          row.text(4)};
        });
    std::vector<Reject> entries;
    auto message = messages.begin();
    for (Query row = database_.query(
             "SELECT time_ms, topic, reason, times FROM denials ORDER BY time_ms DESC, id DESC");
         row.next();) {
        for (; message != messages.end() && message->time > row.time(0); ++message) {
            entries.push_back(*message);
        }
        const std::string repeats = row.integer(3) > 1 ? fmt::format(" ({} times)", row.integer(3)) : "";
        entries.push_back({.time = row.time(0), .topic = row.text(1), .reason = row.text(2) + repeats});
    }
    entries.insert(entries.end(), message, messages.end());
    entries.resize(std::min(entries.size(), most));
    return entries;
}

}  // namespace didban::store
