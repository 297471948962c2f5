#include "store/messages/alerts.hpp"

#include "store/repositories/rows.hpp"

namespace didban::store {

void Alerts::acknowledge(std::int64_t id, Time time) {
    database_.run("UPDATE events SET acknowledged_ms = ? WHERE id = ? AND acknowledged_ms IS NULL", time, id);
    count_change(database_, "alerts");
}

std::map<dispatch::TimerKey, bool> Alerts::raised_timers() {
    std::map<dispatch::TimerKey, bool> timers;
    for (Query row = database_.query("SELECT incident, kind, cause, ended FROM timer_alerts"); row.next();) {
        timers[{row.integer(0), row.text(1), row.integer(2)}] = row.integer(3) != 0;
    }
    return timers;
}

void Alerts::add_timer(const dispatch::TimerKey& key, const fleet::Event& alert) {
    database_.run(
        "INSERT INTO timer_alerts (incident, kind, cause, code, time_ms, ended) VALUES (?, ?, ?, ?, ?, 0)",
        key.incident, key.kind, key.cause, alert.code, alert.time);
}

void Alerts::end_timer(const dispatch::TimerKey& key, Time time) {
    const std::int64_t event = database_.integer(
        "SELECT events.id FROM timer_alerts AS timer JOIN events ON events.time_ms = timer.time_ms AND "
        "events.code = timer.code AND events.kind = timer.kind "
        "WHERE timer.incident = ? AND timer.kind = ? AND timer.cause = ? AND events.subject = ?",
        key.incident, key.kind, key.cause, std::to_string(key.incident));
    acknowledge(event, time);
    database_.run("UPDATE timer_alerts SET ended = 1 WHERE incident = ? AND kind = ? AND cause = ?",
                  key.incident, key.kind, key.cause);
}

void Alerts::forget_timers(std::int64_t incident) {
    database_.run("DELETE FROM timer_alerts WHERE incident = ? AND ended = 1", incident);
}

}  // namespace didban::store
