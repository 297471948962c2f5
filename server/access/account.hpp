#pragma once

#include <string>
#include <string_view>

#include "util/value.hpp"

namespace didban::access {

/// Who may use a route. From `viewer` on, each may do all that the ones before it may. A crew and an
/// inspector may use only the routes that name them.
enum class Role { anyone, tracker, crew, inspector, viewer, dispatcher, administrator };

/// Returns true if a user with the role `held` may use a route that needs `needed`. A crew's routes are for
/// crews alone. An inspector's routes are also for dispatchers and administrators.
bool includes(Role held, Role needed);

std::string_view name_of(Role role);

/// Reads inspector, viewer, dispatcher or administrator. Throws InputError for any other name.
Role parse_role(std::string_view name);

/// Returns the canonical spelling of an account's name, or empty text if it cannot be a name.
std::string account_name(std::string_view typed);

struct Account {
    std::string name;
    Role role = Role::viewer;
    std::string password_hash;
    Time created;

    Properties properties() const {
        return {{"name", name}, {"role", std::string(name_of(role))}, {"created", created}};
    }
};

struct Token {
    std::int64_t id = 0;
    std::string account;
    std::string label;
    Time created;
    Time expires = latest_time;

    Properties properties() const {
        return {{"id", id},
                {"account", account},
                {"label", text_or_null(label)},
                {"created", created},
                {"expires", expires == latest_time ? Value() : Value(expires)}};
    }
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
