#include "store/messages/share_records.hpp"

#include <algorithm>

#include "store/database.hpp"
#include "store/messages/alerts.hpp"
#include "util/hash.hpp"

namespace didban::store {

std::vector<ShareRecord> ShareRecords::all() {
    return all_rows(
        database_.query(
            "SELECT name, session, broker, node, place, roster FROM shares ORDER BY broker, name"),
        [](const Query& row) {
            return ShareRecord{row.text(0), row.text(1), row.text(2),
                               row.text(3), row.text(4), row.optional_text(5)};
        });
}

std::optional<ShareRecord> ShareRecords::find(const std::string& name) {
    const std::vector<ShareRecord> records = all();
    const auto found = std::ranges::find(records, name, &ShareRecord::name);
    return found != records.end() ? std::optional(*found) : std::nullopt;
}

void ShareRecords::save(const ShareRecord& record) {
    database_.run(
        "INSERT INTO shares VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (name) DO UPDATE SET session = ?2, "
        "broker = ?3, node = ?4, place = ?5, roster = ?6",
        record.name, record.session, record.broker, record.node, record.place, record.roster);
}

void ShareRecords::remove(const std::string& name, Time now) {
    for (const LastingAlert& alert : open_alerts()) {
        if (alert.share == name) {
            end_alert(alert, now);
        }
    }
    database_.run("DELETE FROM shares WHERE name = ?", name);
    for (const char* checkpoint : {"caught_up_ms", "events_published", "letters_published"}) {
        database_.run("DELETE FROM meta WHERE name = ?", checkpoint + name);
    }
}

bool ShareRecords::was_last_used_alone() {
    return database_.integer(
               "SELECT 1 FROM meta WHERE name = 'caught_up_ms' AND NOT EXISTS (SELECT 1 FROM meta WHERE name "
               "LIKE 'caught_up_ms-%')") != 0;
}

bool ShareRecords::is_held(const std::string& name) {
    return database_.integer(
               "SELECT 1 FROM pg_locks JOIN pg_database ON database = pg_database.oid WHERE datname = "
               "current_database() AND locktype = 'advisory' AND granted AND (classid::bigint << 32 | "
               "objid::bigint) = ?",
               stable_hash(name) >> 1) != 0;
}

std::vector<LastingAlert> ShareRecords::open_alerts() {
    return all_rows(database_.query("SELECT share, kind, subject FROM share_alerts ORDER BY subject"),
                    [](const Query& row) {
                        return LastingAlert{row.text(0), row.text(1), row.text(2)};
                    });
}

bool ShareRecords::open_alert(const LastingAlert& alert, Time now) {
    return database_.integer(
               "INSERT INTO share_alerts VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING RETURNING 1", alert.share,
               alert.kind, alert.subject, now) != 0;
}

void ShareRecords::end_alert(const LastingAlert& alert, Time now) {
    const std::int64_t event = database_.integer(
        "SELECT events.id FROM share_alerts AS lasting JOIN events ON events.time_ms = lasting.time_ms AND "
        "events.code = '' AND events.kind = lasting.kind AND events.subject = lasting.subject "
        "WHERE lasting.share = ? AND lasting.kind = ? AND lasting.subject = ?",
        alert.share, alert.kind, alert.subject);
    Alerts(database_).acknowledge(event, now);
    database_.run("DELETE FROM share_alerts WHERE share = ? AND kind = ? AND subject = ?", alert.share,
                  alert.kind, alert.subject);
}

}  // namespace didban::store
