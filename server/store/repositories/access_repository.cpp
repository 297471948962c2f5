#include "store/repositories/access_repository.hpp"

#include "store/repositories/rows.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr std::string_view select_accounts = "SELECT name, role, password_hash, created_ms FROM accounts";
constexpr std::string_view select_tokens = "SELECT id, account, label, created_ms, expires_ms FROM tokens";
constexpr std::string_view select_trackers =
    "SELECT device, password_hash, certificate, publishes, reads, created_ms FROM trackers";

access::Account read_account(const Query& row) {
    return {row.text(0), access::parse_role(row.bytes(1)), row.text(2), row.time(3)};
}

access::Token read_token(const Query& row) {
    return {row.integer(0), row.text(1), row.text(2), row.time(3), row.time(4)};
}

access::Tracker read_tracker(const Query& row) {
    return {row.text(0),
            row.text(1),
            row.text(2),
            access::filters_in(row.bytes(3)),
            access::filters_in(row.bytes(4)),
            row.time(5)};
}

}  // namespace

bool AccessRepository::has_accounts() {
    return database_.integer("SELECT 1 FROM accounts LIMIT 1") != 0;
}

std::optional<access::Account> AccessRepository::account(std::string_view name) {
    return first_row(database_.query(fmt::format("{} WHERE name = ?", select_accounts), name), read_account);
}

std::vector<access::Account> AccessRepository::accounts() {
    return all_rows(database_.query(fmt::format("{} ORDER BY name", select_accounts)), read_account);
}

void AccessRepository::save(const access::Account& account) {
    database_.run(
        "INSERT INTO accounts VALUES (?1, ?2, ?3, ?4) ON CONFLICT (name) DO UPDATE SET role = ?2, "
        "password_hash = ?3",
        account.name, name_of(account.role), account.password_hash, account.created);
}

void AccessRepository::remove_account(std::string_view name) {
    remove_tokens(name);
    database_.run("DELETE FROM accounts WHERE name = ?", name);
}

std::int64_t AccessRepository::add_token(const access::Token& token, std::string_view digest) {
    database_.run("DELETE FROM tokens WHERE expires_ms < ?", token.created);
    return database_.integer(
        "INSERT INTO tokens (digest, account, label, created_ms, expires_ms) VALUES (?, ?, ?, ?, ?) "
        "RETURNING id",
        digest, token.account, token.label, token.created, token.expires);
}

std::optional<access::Token> AccessRepository::token(std::string_view digest) {
    return first_row(database_.query(fmt::format("{} WHERE digest = ?", select_tokens), digest), read_token);
}

std::vector<access::Token> AccessRepository::tokens() {
    return all_rows(database_.query(fmt::format("{} ORDER BY id", select_tokens)), read_token);
}

bool AccessRepository::remove_token(std::int64_t id) {
    return database_.integer("DELETE FROM tokens WHERE id = ? RETURNING 1", id) != 0;
}

void AccessRepository::remove_tokens(std::string_view account) {
    database_.run("DELETE FROM tokens WHERE account = ?", account);
}

bool AccessRepository::has_trackers() {
    return trackers_version() != 0;
}

std::optional<access::Tracker> AccessRepository::tracker(std::string_view device) {
    return first_row(database_.query(fmt::format("{} WHERE device = ?", select_trackers), device),
                     read_tracker);
}

std::vector<access::Tracker> AccessRepository::trackers() {
    return all_rows(database_.query(fmt::format("{} ORDER BY device", select_trackers)), read_tracker);
}

void AccessRepository::save(const access::Tracker& tracker) {
    database_.run(
        "INSERT INTO trackers VALUES (?1, ?2, ?3, ?4, ?5, ?6) ON CONFLICT (device) DO UPDATE SET "
        "password_hash = ?2, certificate = ?3, publishes = ?4, reads = ?5, created_ms = ?6",
        tracker.device, tracker.password_hash, tracker.certificate, join(tracker.publishes, "\n"),
        join(tracker.reads, "\n"), tracker.created);
    set_meta(database_, "trackers", trackers_version() + 1);
}

std::int64_t AccessRepository::trackers_version() {
    return get_meta(database_, "trackers").value_or(0);
}

void AccessRepository::audit(const access::AuditEntry& entry) {
    database_.run("INSERT INTO audit (time_ms, actor, peer, action, outcome) VALUES (?, ?, ?, ?, ?)",
                  entry.time, printable(entry.actor, 200), entry.peer, printable(entry.action, 1000),
                  entry.outcome);
}

std::vector<access::AuditEntry> AccessRepository::audit_log(Period period, std::size_t most) {
    return all_rows(
        database_.query("SELECT time_ms, actor, peer, action, outcome FROM audit WHERE time_ms "
                        "BETWEEN ? AND ? ORDER BY time_ms DESC, id DESC LIMIT ?",
                        period.from, period.to, most),
        [](const Query& row) {
            return access::AuditEntry{row.time(0), row.text(1), row.text(2), row.text(3), row.text(4)};
        });
}

}  // namespace didban::store
