#include "store/repositories/status_repository.hpp"

#include <algorithm>

namespace didban::store {
namespace {

/// The columns last_free and last_free_ms hold the two parts of fleet::RecentPast.
constexpr std::string_view status_columns =
    "time_ms, said, value, said_crew, source, device, sent_ms, received_ms, status, inferred, crew, mission, "
    "no_patient, before_mission, last_free, last_free_ms, changed";

fleet::StatusEntry read_status_entry(const Query& row) {
    fleet::StatusEntry entry;
    entry.id = row.integer(0);
    entry.time = row.time(1);
    entry.said = row.text(2);
    entry.value = row.text(3);
    entry.said_crew = row.optional_text(4);
    entry.source = static_cast<fleet::StatusSource>(row.integer(5));
    entry.device = static_cast<fleet::UnitId>(row.integer(6));
    if (row.integer(7) != 0) {
        entry.sent = row.time(7);
    }
    entry.received = row.optional_time(8);
    entry.status = row.text(9);
    entry.is_inferred = row.integer(10) != 0;
    entry.crew = row.optional_text(11);
    entry.mission = static_cast<fleet::MissionPhase>(row.integer(12));
    entry.has_no_patient = row.integer(13) != 0;
    entry.before_mission = row.text(14);
    entry.recent = {row.text(15), row.time(16)};
    entry.is_change = row.integer(17) != 0;
    return entry;
}

template <typename... Arguments>
std::vector<fleet::StatusEntry> select_statuses(Database& database, fleet::UnitId unit, std::string_view rest,
                                                const Arguments&... arguments) {
    return all_rows(
        database.query(fmt::format("SELECT id, {} FROM statuses WHERE unit = ? AND {}", status_columns, rest),
                       unit, arguments...),
        read_status_entry);
}

std::vector<fleet::StatusEntry> select_last_before(Database& database, fleet::UnitId unit, Time time) {
    return select_statuses(database, unit, "time_ms < ? ORDER BY time_ms DESC, sent_ms DESC, id DESC LIMIT 1",
                           time);
}

}  // namespace

std::vector<fleet::StatusEntry> read_statuses(Database& database, fleet::UnitId unit, Period period) {
    std::vector<fleet::StatusEntry> entries = select_last_before(database, unit, period.from);
    std::ranges::move(select_statuses(database, unit, "time_ms BETWEEN ? AND ? ORDER BY time_ms, sent_ms, id",
                                      period.from, period.to),
                      std::back_inserter(entries));
    return entries;
}

fleet::StatusEntry SqlStatusRepository::last_before(fleet::UnitId unit, Time time) {
    std::vector<fleet::StatusEntry> found = select_last_before(database_, unit, time);
    return found.empty() ? fleet::StatusEntry() : std::move(found.front());
}

std::vector<fleet::StatusEntry> SqlStatusRepository::entries_from(fleet::UnitId unit, Time from,
                                                                  std::size_t limit) {
    return select_statuses(database_, unit, "time_ms >= ? ORDER BY time_ms, sent_ms, id LIMIT ?", from,
                           limit);
}

std::vector<fleet::StatusEntry> SqlStatusRepository::changes(fleet::UnitId unit, Period period) {
    return select_statuses(database_, unit,
                           "changed = 1 AND time_ms BETWEEN ? AND ? ORDER BY time_ms, sent_ms, id",
                           period.from, period.to);
}

std::vector<fleet::StatusEntry> SqlStatusRepository::sent_around(fleet::UnitId unit,
                                                                 fleet::StatusSource source,
                                                                 std::optional<Time> sent,
                                                                 std::size_t count) {
    const int source_number = static_cast<int>(source);
    std::vector<fleet::StatusEntry> entries =
        select_statuses(database_, unit, "source = ? AND sent_ms <= ? ORDER BY sent_ms DESC, id DESC LIMIT ?",
                        source_number, sent.value_or(Time()), count);
    std::ranges::reverse(entries);
    if (sent) {
        std::ranges::move(
            select_statuses(database_, unit, "source = ? AND sent_ms > ? ORDER BY sent_ms, id LIMIT ?",
                            source_number, *sent, count),
            std::back_inserter(entries));
    }
    return entries;
}

void SqlStatusRepository::save(fleet::UnitId unit, const fleet::StatusEntry& entry) {
    on_change_(unit);
    constexpr std::string_view marks = "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";
    const bool is_new = entry.id == 0;
    const std::string sql =
        is_new ? fmt::format("INSERT INTO statuses ({}, unit) VALUES ({}, ?)", status_columns, marks)
               : fmt::format("UPDATE statuses SET ({}) = ({}) WHERE id = ?", status_columns, marks);
    database_.run(sql, entry.time, entry.said, entry.value, entry.said_crew, static_cast<int>(entry.source),
                  entry.device, entry.sent.value_or(Time()), entry.received, entry.status, entry.is_inferred,
                  entry.crew, static_cast<int>(entry.mission), entry.has_no_patient, entry.before_mission,
                  entry.recent.last_words, entry.recent.run_ended, entry.is_change,
                  is_new ? std::int64_t{unit} : entry.id);
}

std::vector<std::pair<fleet::UnitId, Period>> SqlStatusRepository::take_moved() {
    auto moved = all_rows(
        database_.query(
            "SELECT unit, min(time_ms), max(time_ms) FROM statuses WHERE moved = 1 GROUP BY unit"),
        [](const Query& row) {
            return std::pair(static_cast<fleet::UnitId>(row.integer(0)), Period{row.time(1), row.time(2)});
        });
    if (!moved.empty()) {
        database_.run("UPDATE statuses SET moved = 0 WHERE moved = 1");
    }
    return moved;
}

}  // namespace didban::store
