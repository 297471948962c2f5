#pragma once

#include <string>
#include <string_view>

#include "util/value.hpp"

namespace didban::access {

/// Who may use a route. From `viewer` on, each may do all that the ones before it may.
enum class Role { anyone, tracker, viewer, dispatcher, administrator };

std::string_view name_of(Role role);

/// Reads viewer, dispatcher or administrator. Throws InputError for any other name.
Role parse_role(std::string_view name);

/// Returns the canonical spelling of an account's name, or empty text if it cannot be a name.
std::string account_name(std::string_view typed);

struct Account {
    std::string name;
    Role role = Role::viewer;
    std::string password_hash;
    Time created;
};

struct Token {
    std::int64_t id = 0;
    std::string account;
    std::string label;
    Time created;
    Time expires = latest_time;
};

struct AuditEntry {
    Time time;
    std::string actor;
    /// An IP address, or "command line".
    std::string peer;
    std::string action;
    std::string outcome;

    Properties properties() const {
        return {{"time", time}, {"actor", actor}, {"peer", peer}, {"action", action}, {"outcome", outcome}};
    }
};

}  // namespace didban::access
