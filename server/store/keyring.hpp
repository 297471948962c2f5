#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "access/account.hpp"
#include "access/tracker.hpp"

namespace didban {

class Database;

/// Accounts, tokens, trackers' credentials and the audit log. Every call belongs to the caller's transaction.
class Keyring {
public:
    explicit Keyring(Database& database) : database_(database) {}

    bool has_accounts();
    std::optional<Account> account(std::string_view name);
    std::vector<Account> accounts();
    void save(const Account& account);
    /// With its tokens.
    void remove_account(std::string_view name);

    /// Returns its id, and forgets those that have expired.
    std::int64_t add_token(const Token& token, std::string_view digest);
    std::optional<Token> token(std::string_view digest);
    std::vector<Token> tokens();
    /// False if there is none.
    bool remove_token(std::int64_t id);
    void remove_tokens(std::string_view account);

    bool has_trackers();
    std::optional<Tracker> tracker(std::string_view device);
    std::vector<Tracker> trackers();
    void save(const Tracker& tracker);
    /// Grows with each save of a tracker.
    std::int64_t trackers_version();

    void audit(const AuditEntry& entry);
    /// Newest first.
    std::vector<AuditEntry> audit_log(Period period, std::size_t most);

private:
    Database& database_;
};

}  // namespace didban
