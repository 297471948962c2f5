#include "store/repositories/imported_incidents.hpp"

#include "store/database.hpp"

namespace didban::store {

std::vector<std::pair<std::int64_t, Time>> ImportedIncidents::numbered(std::string_view number) {
    return all_rows(database_.query("SELECT id, called_ms FROM imported_incidents JOIN incidents ON id = "
                                    "incident WHERE number = ? ORDER BY id",
                                    number),
                    [](const Query& row) { return std::pair(row.integer(0), row.time(1)); });
}

void ImportedIncidents::add(std::int64_t incident, std::string_view number) {
    database_.run("INSERT INTO imported_incidents (incident, number) VALUES (?, ?)", incident, number);
}

void ImportedIncidents::correct_call_time(std::int64_t incident, Time called) {
    database_.run("UPDATE incidents SET called_ms = ? WHERE id = ?", called, incident);
    database_.run("UPDATE deeds SET time_ms = ? WHERE incident = ? AND kind = 'call'", called, incident);
}

}  // namespace didban::store
