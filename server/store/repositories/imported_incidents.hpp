#pragma once

#include <string_view>
#include <vector>

#include "util/time.hpp"

namespace didban::store {

class Database;

/// Remembers the number that each imported incident has in the centre's own records. The calls that change
/// something belong inside Store::write().
class ImportedIncidents {
public:
    explicit ImportedIncidents(Database& database) : database_(database) {}

    /// Returns the id and the time of call of each incident with this number. Many centres start their
    /// numbers again each day or year, so there may be several.
    std::vector<std::pair<std::int64_t, Time>> numbered(std::string_view number);

    void add(std::int64_t incident, std::string_view number);

    /// Only a corrected file may change the time of a call, so IncidentStore cannot.
    void correct_call_time(std::int64_t incident, Time called);

private:
    Database& database_;
};

}  // namespace didban::store
