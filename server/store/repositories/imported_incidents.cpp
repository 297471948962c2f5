#include "store/repositories/imported_incidents.hpp"

#include "store/database.hpp"
#include "store/repositories/incidents.hpp"

namespace didban::store {

std::vector<std::pair<std::int64_t, Time>> ImportedIncidents::numbered(std::string_view number) {
    return all_rows(database_.query("SELECT id, called_ms FROM imported_incidents JOIN incidents ON id = "
                                    "incident WHERE number = ? ORDER BY id",
                                    number),
                    [](const Query& row) { return std::pair(row.integer(0), row.time(1)); });
}

void ImportedIncidents::save(ImportedIncident imported, const std::string& actor) {
    // An imported run belongs to no live unit, so no node needs to hear of it.
    SqlIncidents incidents(database_, [](fleet::UnitId) {});
    dispatch::Incident& given = imported.incident;
    if (given.id == 0) {
        given.id = incidents.add(given, {}, given.called);
        incidents.add_log_entry(given.id, {given.called, actor, "call", "", imported.number});
        database_.run("INSERT INTO imported_incidents (incident, number) VALUES (?, ?)", given.id,
                      imported.number);
    } else {
        // Only these columns are written, so that an outcome which was just recorded stays.
        database_.run(
            "UPDATE incidents SET scenario = ?, lat_e7 = ?, lon_e7 = ?, priority = ?, address = ?, "
            "called_ms = ?, closed_ms = ? WHERE id = ?",
            given.call.scenario, given.call.position.lat.e7, given.call.position.lon.e7, given.priority,
            given.address, given.called, given.closed, given.id);
        database_.run("UPDATE deeds SET time_ms = ? WHERE incident = ? AND kind = 'call'", given.called,
                      given.id);
    }
    for (dispatch::Assignment& assignment : given.assignments) {
        assignment.incident = given.id;
        incidents.save(assignment);
    }
}

std::int64_t ImportedIncidents::highest_id() {
    return database_.integer("SELECT max(id) FROM incidents");
}

}  // namespace didban::store
