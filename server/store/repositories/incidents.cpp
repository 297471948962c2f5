#include "store/repositories/incidents.hpp"

#include "store/repositories/incident_search.hpp"
#include "store/repositories/rows.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_incidents =
    "SELECT id, scenario, lat_e7, lon_e7, facts, extra, stages, priority, address, note, called_ms, "
    "closed_ms, outcome, calls, hospital, hospital_name, hospital_lat_e7, hospital_lon_e7 FROM incidents";

constexpr std::string_view assignment_columns =
    "incident, unit, code, station, role, stage, lat_e7, lon_e7, recommended, dispatched_ms, crew, "
    "en_route_ms, "
    "on_scene_ms, transporting_ms, at_hospital_ms, clear_ms, seen_on_scene_ms, seen_at_hospital_ms, "
    "released_ms, seen_en_route_ms, out_of_service_ms, received_ms, acknowledged_ms, diverted_ms, "
    "hospital, hospital_name, hospital_lat_e7, hospital_lon_e7, crew_at_dispatch, ended_ms";

std::optional<dispatch::Hospital> read_hospital(const Query& row, int first_column) {
    if (row.is_null(first_column)) {
        return std::nullopt;
    }
    return dispatch::Hospital{row.text(first_column), row.text(first_column + 1),
                              read_position(row, first_column + 2)};
}

/// Binds the hospital's code, name, latitude and longitude.
void bind_hospital(Query& row, const std::optional<dispatch::Hospital>& hospital) {
    if (hospital) {
        row.bind(hospital->code);
        row.bind(hospital->name);
        row.bind(hospital->position.lat.e7);
        row.bind(hospital->position.lon.e7);
    } else {
        for (int column = 0; column < 4; ++column) {
            row.bind(std::nullopt);
        }
    }
}

template <typename... Keys>
std::vector<dispatch::Assignment> read_assignments(Database& database, std::string_view condition,
                                                   Keys... keys) {
    std::vector<dispatch::Assignment> assignments;
    for (Query row = database.query(
             fmt::format("SELECT id, {} FROM assignments WHERE {}", assignment_columns, condition), keys...);
         row.next();) {
        dispatch::Assignment& assignment = assignments.emplace_back(dispatch::Assignment{
            row.integer(0), row.integer(1), static_cast<fleet::UnitId>(row.integer(2)), row.text(3),
            row.text(4), row.text(5), static_cast<int>(row.integer(6)), read_position(row, 7),
            row.integer(9) != 0, row.time(10), row.optional_text(11)});
        int column = 12;
        for (std::optional<Time>& step : assignment.steps) {
            step = row.optional_time(column++);
        }
        assignment.hospital = read_hospital(row, column);
        assignment.crew_at_dispatch = row.optional_text(column + 4);
    }
    std::ranges::sort(assignments, {}, &dispatch::Assignment::id);
    return assignments;
}

}  // namespace

dispatch::Incident SqlIncidents::read_incident(const Query& row) {
    return {
        row.integer(0),
        {row.text(1), read_position(row, 2), row.text(4), row.text(5), dispatch::parse_stages(row.bytes(6))},
        static_cast<int>(row.integer(7)),
        row.text(8),
        row.text(9),
        row.time(10),
        row.optional_time(11),
        read_assignments(database_, "incident = ?", row.integer(0)),
        row.text(12),
        static_cast<int>(row.integer(13)),
        read_hospital(row, 14)};
}

std::optional<dispatch::Incident> SqlIncidents::find(std::int64_t id) {
    Query row = database_.query(fmt::format("{} WHERE id = ?", select_incidents), id);
    return row.next() ? std::optional(read_incident(row)) : std::nullopt;
}

void SqlIncidents::for_each(Period period, std::int64_t first_id, bool only_open,
                            const std::function<void(const dispatch::Incident&)>& take) {
    // Without the inner query, SQLite reads all incidents in order of id, however short the period is.
    const std::string_view in_period =
        only_open || period == Period() ? "called_ms BETWEEN ? AND ?"
                                        : "id IN (SELECT id FROM incidents WHERE called_ms BETWEEN ? AND ?)";
    Query row = database_.query(fmt::format("{} WHERE id >= ? AND {}{} ORDER BY id", select_incidents,
                                            in_period, only_open ? " AND closed_ms IS NULL" : ""),
                                first_id, period.from, period.to);
    while (row.next()) {
        take(read_incident(row));
    }
}

std::optional<std::pair<std::int64_t, std::int64_t>> SqlIncidents::find_request(
    const dispatch::RequestMark& mark, Time since) {
    Query row =
        mark.key.empty()
            ? database_.query(
                  "SELECT id, request_hash FROM incidents WHERE closed_ms IS NULL AND request_hash = ? AND "
                  "request_ms >= ?",
                  mark.hash, since)
            : database_.query("SELECT id, request_hash FROM incidents WHERE request_key = ?", mark.key);
    return row.next() ? std::optional(std::pair(row.integer(0), row.integer(1))) : std::nullopt;
}

std::int64_t SqlIncidents::add(const dispatch::Incident& incident, const dispatch::RequestMark& mark,
                               Time now) {
    is_changed_ = true;
    const dispatch::Call& call = incident.call;
    return database_.integer(
        "INSERT INTO incidents (scenario, lat_e7, lon_e7, facts, extra, stages, priority, address, note, "
        "called_ms, closed_ms, "
        "request_key, request_hash, request_ms) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), ?, "
        "?) RETURNING id",
        call.scenario, call.position.lat.e7, call.position.lon.e7, call.facts, call.extra,
        dispatch::stages_text(call.stages), incident.priority, incident.address, incident.note,
        incident.called, incident.closed, mark.key, mark.hash, now);
}

void SqlIncidents::update(const dispatch::Incident& incident) {
    is_changed_ = true;
    const dispatch::Call& call = incident.call;
    Query row = database_.query(
        "UPDATE incidents SET scenario = ?, lat_e7 = ?, lon_e7 = ?, facts = ?, extra = ?, stages = ?, "
        "priority = ?, "
        "address = ?, note = ?, closed_ms = ?, outcome = ?, calls = ?, hospital = ?, hospital_name = ?, "
        "hospital_lat_e7 = ?, hospital_lon_e7 = ? WHERE id = ?",
        call.scenario, call.position.lat.e7, call.position.lon.e7, call.facts, call.extra,
        dispatch::stages_text(call.stages), incident.priority, incident.address, incident.note,
        incident.closed, incident.outcome, incident.calls);
    bind_hospital(row, incident.hospital);
    row.bind(incident.id);
    row.run();
}

void SqlIncidents::save(dispatch::Assignment& assignment) {
    is_changed_ = true;
    constexpr std::string_view marks =
        "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?";
    Query row = database_.query(
        assignment.id == 0
            ? fmt::format("INSERT INTO assignments ({}) VALUES ({}) RETURNING id", assignment_columns, marks)
            : fmt::format("UPDATE assignments SET ({}) = ({}) WHERE id = ? RETURNING id", assignment_columns,
                          marks),
        assignment.incident, assignment.unit, assignment.code, assignment.station, assignment.role,
        assignment.stage, assignment.destination.lat.e7, assignment.destination.lon.e7,
        assignment.was_recommended, assignment.dispatched, assignment.crew);
    for (const std::optional<Time>& step : assignment.steps) {
        row.bind(step);
    }
    bind_hospital(row, assignment.hospital);
    row.bind(assignment.crew_at_dispatch);
    row.bind(assignment.ended());
    if (assignment.id != 0) {
        row.bind(assignment.id);
    }
    row.next();
    assignment.id = row.integer(0);
    if (!assignment.is_imported()) {
        on_assignment_(assignment.unit);
    }
}

std::vector<dispatch::Assignment> SqlIncidents::assignments_since(Time since) {
    return read_assignments(database_, "(ended_ms IS NULL OR ended_ms >= ?) AND unit <> 0", since);
}

std::vector<dispatch::Assignment> SqlIncidents::assignments_of(fleet::UnitId unit, Time since) {
    return read_assignments(database_, "unit = ? AND (ended_ms IS NULL OR ended_ms >= ?)", unit, since);
}

void SqlIncidents::add_log_entry(std::int64_t incident, const dispatch::IncidentLogEntry& entry) {
    is_changed_ = true;
    database_.run(
        "INSERT INTO deeds (incident, time_ms, actor, kind, code, detail) VALUES (?, ?, ?, ?, ?, ?)",
        incident, entry.time, entry.actor, entry.kind, entry.code, entry.detail);
}

std::vector<dispatch::IncidentLogEntry> SqlIncidents::log_entries(std::int64_t incident) {
    std::vector<dispatch::IncidentLogEntry> log_entries;
    for (Query row = database_.query(
             "SELECT time_ms, actor, kind, code, detail FROM deeds WHERE incident = ? ORDER BY id", incident);
         row.next();) {
        log_entries.push_back({row.time(0), row.text(1), row.text(2), row.text(3), row.text(4)});
    }
    return log_entries;
}

std::vector<dispatch::Incident> SqlIncidents::search(const dispatch::IncidentFilter& filter,
                                                     const Standards& standards) {
    std::vector<dispatch::Incident> found;
    for (const std::int64_t id : search_incident_ids(database_, filter, standards)) {
        found.push_back(find(id).value());
    }
    return found;
}

std::vector<std::string> SqlIncidents::scenarios_by_use(Time since) {
    return all_rows(database_.query("SELECT scenario FROM incidents WHERE called_ms >= ? GROUP BY scenario "
                                    "ORDER BY count(*) DESC, scenario",
                                    since),
                    [](const Query& row) { return row.text(0); });
}

dispatch::CallRecord SqlIncidents::call_record(std::int64_t incident) {
    dispatch::CallRecord record;
    record.callers = all_rows(database_.query("SELECT call_number, time_ms, actor, name, phone, request_key "
                                              "FROM incident_callers WHERE incident = ? ORDER BY call_number",
                                              incident),
                              [](const Query& row) {
                                  return dispatch::Caller{static_cast<int>(row.integer(0)),
                                                          row.time(1),
                                                          row.text(2),
                                                          row.text(3),
                                                          row.text(4),
                                                          row.text(5)};
                              });
    record.notes = all_rows(
        database_.query(
            "SELECT id, time_ms, actor, body, request_key FROM incident_notes WHERE incident = ? ORDER BY id",
            incident),
        [](const Query& row) {
            return dispatch::Note{row.integer(0), row.time(1), row.text(2), row.text(3), row.text(4)};
        });
    return record;
}

void SqlIncidents::add_note(std::int64_t incident, const dispatch::Note& note) {
    is_changed_ = true;
    database_.run(
        "INSERT INTO incident_notes (incident, time_ms, actor, body, request_key) VALUES (?, ?, ?, ?, ?)",
        incident, note.time, note.actor, note.text, note.request_key);
}

void SqlIncidents::save_caller(std::int64_t incident, const dispatch::Caller& caller) {
    is_changed_ = true;
    database_.run(
        "INSERT INTO incident_callers (incident, call_number, time_ms, actor, name, phone, request_key) "
        "VALUES (?, ?, ?, ?, ?, ?, ?) "
        "ON CONFLICT (incident, call_number) DO UPDATE SET actor = excluded.actor, name = excluded.name, "
        "phone = excluded.phone",
        incident, caller.call_number, caller.time, caller.actor, caller.name, caller.phone,
        caller.request_key);
}

void SqlIncidents::post(const std::string& topic, const std::string& payload) {
    // Earlier messages on the topic are deleted. The broker would retain only the last, and a tracker should
    // not sound for a mission that is over.
    const std::int64_t id =
        database_.integer("INSERT INTO letters (topic, payload) VALUES (?, ?) RETURNING id", topic, payload);
    database_.run("DELETE FROM letters WHERE topic = ? AND id < ?", topic, id);
}

std::vector<std::pair<std::string, std::string>> SqlIncidents::posted_missions() {
    // Quotes in a user's text are escaped, so only the field itself can match.
    return all_rows(
        database_.query(R"(SELECT topic, payload FROM letters WHERE payload LIKE '%"state":"dispatched"%' )"
                        R"(OR payload LIKE '%"state":"changed"%')"),
        [](const Query& row) { return std::pair(row.text(0), row.text(1)); });
}

}  // namespace didban::store
