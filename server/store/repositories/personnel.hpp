#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "registry/asset_store.hpp"
#include "registry/person.hpp"
#include "store/imports/staged_imports.hpp"

namespace didban::store {

class Database;

/// The register of personnel, with a committed import laid over it. Every call belongs to the caller's
/// transaction.
class Personnel {
public:
    Personnel(Database& database, StagedImports& imports) : database_(database), imports_(imports) {}

    /// Finds a person by the five digits, even if they are retired.
    std::optional<registry::Person> find(std::string_view number);

    /// Returns everybody, in order of the five digits.
    std::vector<registry::Person> all();

    /// Adds the person, or replaces the one with the same five digits.
    void save(const registry::Person& person, const registry::Stamp& stamp);

    /// Returns the step of an import that saves the person, and takes such a step.
    static StagedRow prepare(const registry::Person& person);
    void apply(const registry::Stamp& stamp, const StagedRow& row);

    /// Returns a number that changes whenever somebody is saved.
    std::int64_t checksum();

private:
    std::optional<StagedRow> staged(std::string_view number);
    void write(const registry::Person& person, const registry::Stamp& stamp);

    Database& database_;
    StagedImports& imports_;
};

}  // namespace didban::store
