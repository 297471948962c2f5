#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "registry/asset_store.hpp"
#include "registry/person.hpp"

namespace didban::store {

class Database;

/// The register of personnel. Every call belongs to the caller's transaction.
class Personnel {
public:
    explicit Personnel(Database& database) : database_(database) {}

    /// Finds a person by the five digits, even if they are retired.
    std::optional<registry::Person> find(std::string_view number);

    /// Returns everybody, in order of the five digits.
    std::vector<registry::Person> all();

    /// Adds the person, or replaces the one with the same five digits.
    void save(const registry::Person& person, const registry::Stamp& stamp);

private:
    Database& database_;
};

}  // namespace didban::store
