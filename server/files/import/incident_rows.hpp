#pragma once

#include "files/import/table.hpp"

namespace didban::files {

/// One unit that was sent to a past incident.
struct IncidentRow {
    /// The centre's own number of the incident.
    std::string incident;
    /// It is empty for a call to which nobody was sent. `dispatched` is then empty too.
    std::string unit;
    std::string station;
    std::string scenario;
    std::string address;
    Position position;
    Time called;
    std::optional<Time> dispatched;
    std::optional<Time> en_route;
    std::optional<Time> on_scene;
    std::optional<Time> clear;
};

struct IncidentRows {
    /// They are in the order of their calls.
    std::vector<IncidentRow> rows;
    std::vector<BadRow> bad;
};

/// `zone` is for times with no offset, and is Tehran's if it is not given. No time may be later than `now`.
/// Throws InputError for a fault of the whole file.
IncidentRows read_incident_rows(Table& table, const ColumnMap& map, const std::optional<std::string>& zone,
                                Time now);

}  // namespace didban::files
