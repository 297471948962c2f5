#pragma once

#include <string_view>
#include <vector>

#include "dispatch/incidents/incident.hpp"

namespace didban::store {

class Database;

struct ImportedIncident {
    /// Its number in the centre's own records.
    std::string number;
    /// The id is 0 if the incident is new.
    dispatch::Incident incident;
};

/// Remembers the number that each imported incident has in the centre's own records. The calls that change
/// something belong inside Store::write().
class ImportedIncidents {
public:
    explicit ImportedIncidents(Database& database) : database_(database) {}

    /// Returns the id and the time of call of each incident with this number. Many centres start their
    /// numbers again each day or year, so there may be several.
    std::vector<std::pair<std::int64_t, Time>> numbered(std::string_view number);

    /// Adds the incident, or corrects the parts of the stored one that a file gives. The caller must tell the
    /// maps.
    void save(ImportedIncident imported, const std::string& actor);

    /// Returns the highest id of any incident.
    std::int64_t highest_id();

private:
    Database& database_;
};

}  // namespace didban::store
