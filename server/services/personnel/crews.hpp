#pragma once

#include "registry/person.hpp"
#include "services/live/live_state.hpp"
#include "util/json_writer.hpp"

// These functions join the codes that units have signed on with the register. Call them inside Store::read().
namespace didban::services {

/// Returns the canonical codes of a crew, separated by ';'. A member who is given by five digits alone gets
/// the register's letter. Throws InputError.
std::string check_crew(const std::vector<std::string>& typed, store::Store& store,
                       const Standards& standards);

struct CrewMember {
    /// The code as it was signed on.
    std::string code;
    std::optional<registry::Person> person;
    /// The other units that have the same five digits in their crews now.
    std::vector<std::string> other_units;

    /// A crew is not told which other unit it is.
    std::vector<Bilingual> warnings(bool names_units) const;
};

/// Describes codes that are separated by ';', the highest rank first.
std::vector<CrewMember> describe_crew(const std::optional<std::string>& codes, const std::string& unit,
                                      store::Store& store, const LiveUnits& units);

void write_crew(JsonWriter& json, std::string_view name, const std::vector<CrewMember>& crew,
                bool names_units);

/// Returns the crews of the incident's units, and a count by rank of those who are on scene.
std::string incident_personnel_json(const dispatch::Incident& incident, store::Store& store,
                                    const LiveUnits& units);

}  // namespace didban::services
