#include "store/repositories/retention_repository.hpp"

#include <algorithm>

#include "store/repositories/rows.hpp"
#include "store/track_tables.hpp"

namespace didban::store {
namespace {

constexpr Duration day_length = std::chrono::days(1);
constexpr Duration incident_margin = std::chrono::minutes(5);

std::vector<StoredDay> days_in(Database& database, std::string_view table, std::string_view column,
                               Time cutoff) {
    // Counted from the year 0, so that the division rounds down for every time.
    const std::string sql = fmt::format(
        "SELECT ({0} + {2}) / {3}, count(*), CAST(sum(id) AS BIGINT) FROM {1} WHERE {0} < ? GROUP BY 1 ORDER "
        "BY 1",
        column, table, -epoch_ms(earliest_time), day_length.count());
    return all_rows(database.query(sql, cutoff), [](const Query& row) {
        const Time start = earliest_time + row.integer(0) * day_length;
        return StoredDay{{start, start + day_length - Duration(1)}, row.integer(1), row.integer(2)};
    });
}

}  // namespace

std::vector<StoredDay> RetentionRepository::days_with_fixes(Time cutoff) {
    std::vector<StoredDay> days =
        days_in(database_, database_.track_tables().segment_table(), "end_ms", cutoff);
    if (const auto shards = database_.track_tables().open_shards(Patience::long_query)) {
        for (const StoredDay& day : shards->days_before(cutoff)) {
            const auto place = std::ranges::partition_point(
                days, [&](const StoredDay& other) { return other.period.from < day.period.from; });
            if (place == days.end() || place->period != day.period) {
                days.insert(place, day);
            } else {
                place->segments += day.segments;
                place->sum_of_ids += day.sum_of_ids;
            }
        }
    }
    return days;
}

std::vector<Period> RetentionRepository::days_with_events(Time cutoff) {
    std::vector<Period> days;
    std::ranges::transform(days_in(database_, "events", "time_ms", cutoff), std::back_inserter(days),
                           &StoredDay::period);
    return days;
}

std::multimap<fleet::UnitId, Period> RetentionRepository::incident_periods(Period day) {
    std::multimap<fleet::UnitId, Period> periods;
    Query row = database_.query(
        "SELECT unit, dispatched_ms, ended_ms FROM assignments WHERE dispatched_ms <= ? AND (ended_ms IS "
        "NULL OR ended_ms >= ?)",
        day.to + incident_margin, day.from - incident_margin);
    while (row.next()) {
        periods.emplace(row.integer(0), Period{row.time(1) - incident_margin,
                                               row.optional_time(2).value_or(latest_time) + incident_margin});
    }
    return periods;
}

std::int64_t RetentionRepository::last_event(Period day) {
    return database_.integer("SELECT max(id) FROM events WHERE time_ms BETWEEN ? AND ?", day.from, day.to);
}

bool RetentionRepository::remove_some_events(Period day, std::int64_t last_id) {
    return database_.integer(
               "DELETE FROM events WHERE id IN (SELECT id FROM events WHERE time_ms BETWEEN ? AND ? AND id "
               "<= ? LIMIT 100) RETURNING 1",
               day.from, day.to, last_id) != 0;
}

std::vector<fleet::UnitId> RetentionRepository::units_with_statuses_before(Time cutoff) {
    return all_rows(database_.query("SELECT DISTINCT unit FROM statuses WHERE time_ms < ?", cutoff),
                    [](const Query& row) { return static_cast<fleet::UnitId>(row.integer(0)); });
}

void RetentionRepository::remove_statuses(fleet::UnitId unit, Time cutoff) {
    database_.run(
        "DELETE FROM statuses WHERE unit = ?1 AND time_ms < (SELECT max(time_ms) FROM statuses WHERE unit = "
        "?1 AND time_ms < ?2) "
        "AND coalesce((SELECT coalesce(ended_ms, ?2) FROM assignments WHERE assignments.unit = ?1 AND "
        "dispatched_ms <= time_ms "
        "ORDER BY dispatched_ms DESC LIMIT 1) < time_ms, TRUE)",
        unit, cutoff);
    database_.run(
        "UPDATE statuses SET said = status, said_crew = crew, no_patient = 0, changed = 1, value = CASE WHEN "
        "source < 2 THEN '' ELSE value END WHERE unit = ? AND time_ms < ? AND (said <> status OR changed = "
        "0)",
        unit, cutoff);
}

std::vector<std::int64_t> RetentionRepository::incidents_with_call_records(Time cutoff) {
    return all_rows(database_.query("SELECT id FROM incidents WHERE closed_ms < ? AND id IN (SELECT incident "
                                    "FROM incident_notes UNION SELECT incident FROM incident_callers)",
                                    cutoff),
                    [](const Query& row) { return row.integer(0); });
}

void RetentionRepository::remove_call_record(std::int64_t incident) {
    database_.run("DELETE FROM incident_notes WHERE incident = ?", incident);
    database_.run("DELETE FROM incident_callers WHERE incident = ?", incident);
    // The hash of the request could confirm a guess of the caller's phone.
    database_.run("UPDATE incidents SET request_hash = 0 WHERE id = ?", incident);
}

}  // namespace didban::store
