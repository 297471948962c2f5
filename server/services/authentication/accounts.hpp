#pragma once

#include "access/account.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// Manages accounts and their tokens. Each call is one transaction, and throws InputError if it is refused.
class Accounts {
public:
    struct NewToken {
        std::int64_t id = 0;
        /// Only its digest is stored, so it cannot be shown again.
        std::string secret;
    };

    /// Someone with a shell can always make a new administrator. Someone with only a browser cannot, so for
    /// them a change that leaves no administrator is refused with Conflict.
    enum class LastAdministrator { may_go, must_stay };

    explicit Accounts(const Workspace& workspace, LastAdministrator last = LastAdministrator::may_go)
        : workspace_(workspace), last_(last) {}

    /// Creates the store if there is none.
    access::Account add(std::string_view name, access::Role role, const std::string& password) const;
    std::vector<access::Account> all() const;

    /// Also ends the account's sessions and tokens.
    void set_password(std::string_view name, const std::string& password) const;
    void set_role(std::string_view name, access::Role role) const;

    /// The last account cannot be removed.
    void remove(std::string_view name) const;

    /// A token with no `lifetime` never expires.
    NewToken add_token(std::string_view name, std::string_view label, std::optional<Duration> lifetime) const;
    std::vector<access::Token> tokens() const;
    void revoke_token(std::int64_t id) const;

    /// Returns at most `limit` entries, the newest first.
    std::vector<access::AuditEntry> audit_log(Period period, std::size_t limit) const;

private:
    void check_administrators(store::AccessRepository& repository) const;

    const Workspace& workspace_;
    LastAdministrator last_;
};

}  // namespace didban::services
