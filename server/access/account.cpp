#include "access/account.hpp"

#include <array>

#include "codes/persian.hpp"
#include "util/error.hpp"
#include "util/text.hpp"

namespace didban::access {

std::string_view name_of(Role role) {
    constexpr std::array names{"anyone", "tracker",    "crew",         "inspector",
                               "viewer", "dispatcher", "administrator"};
    return names.at(static_cast<std::size_t>(role));
}

bool includes(Role held, Role needed) {
    if (needed == Role::crew) {
        return held == Role::crew;
    }
    if (needed == Role::inspector) {
        return held == Role::inspector || held >= Role::dispatcher;
    }
    return held >= needed;
}

Role parse_role(std::string_view name) {
    for (const Role role : {Role::inspector, Role::viewer, Role::dispatcher, Role::administrator}) {
        if (name == name_of(role) || (name == "admin" && role == Role::administrator)) {
            return role;
        }
    }
    refuse("there is no role '{}'; the roles are viewer, dispatcher, administrator and inspector",
           printable(name));
}

std::string account_name(std::string_view typed) {
    constexpr std::size_t most_bytes = 64;
    const std::string name = typed.size() <= 4 * most_bytes ? ascii_lower(trim(normalize(typed))) : "";
    // HTTP Basic ends the name at a colon.
    return printable(name, most_bytes) == name && name.find(':') == std::string::npos ? name : "";
}

}  // namespace didban::access
