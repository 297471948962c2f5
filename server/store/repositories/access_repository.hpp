#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "access/account.hpp"
#include "access/tracker.hpp"

namespace didban::store {

class Database;

/// Accounts, tokens, trackers' credentials and the audit log. Every call belongs to the caller's transaction.
class AccessRepository {
public:
    explicit AccessRepository(Database& database) : database_(database) {}

    bool has_accounts();
    std::optional<access::Account> account(std::string_view name);
    std::vector<access::Account> accounts();
    void save(const access::Account& account);
    /// Also deletes the account's tokens.
    void remove_account(std::string_view name);

    /// Returns the new token's id, and deletes the tokens that have expired.
    std::int64_t add_token(const access::Token& token, std::string_view digest);
    std::optional<access::Token> token(std::string_view digest);
    std::vector<access::Token> tokens();
    /// Returns false if there is no such token.
    bool remove_token(std::int64_t id);
    void remove_tokens(std::string_view account);

    bool has_trackers();
    std::optional<access::Tracker> tracker(std::string_view device);
    std::vector<access::Tracker> trackers();
    void save(const access::Tracker& tracker);
    /// Returns a number that grows each time a tracker is saved.
    std::int64_t trackers_version();

    void audit(const access::AuditEntry& entry);
    /// Returns up to `most` entries, newest first.
    std::vector<access::AuditEntry> audit_log(Period period, std::size_t most);

private:
    Database& database_;
};

}  // namespace didban::store
