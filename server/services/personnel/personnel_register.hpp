#pragma once

#include "registry/person.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct PersonMatches {
    /// Retired people come after the others.
    std::vector<registry::Person> people;
    /// The number of all matches, including those beyond the limit.
    std::size_t count = 0;
};

/// Reads and changes the register of personnel. Each call is one transaction on a connection of its own. A
/// person is named by their code under any rank letter, or by its five digits.
class PersonnelRegister {
public:
    PersonnelRegister(const Workspace& workspace, std::string actor)
        : workspace_(workspace), actor_(std::move(actor)) {}

    /// Throws NotFound.
    registry::Person find(std::string_view code) const;

    /// Empty text matches everybody.
    PersonMatches search(std::string_view text, std::size_t limit) const;

    /// Throws Conflict if somebody has the five digits, even if that person is retired.
    registry::Person create(const registry::PersonEdit& edit) const;
    registry::Person edit(std::string_view code, const registry::PersonEdit& edit) const;
    registry::Person set_retired(std::string_view code, bool is_retired) const;

private:
    registry::Person find_in(store::Store& store, std::string_view code) const;

    const Workspace& workspace_;
    std::string actor_;
};

}  // namespace didban::services
