#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

struct pg_conn;
struct pg_result;

namespace didban {

using PostgresResult = std::shared_ptr<pg_result>;

/// A parameter as libpq takes it.
struct PostgresValue {
    enum Form { null, text, binary };

    Form form = null;
    std::string bytes;
};

/// One session with a PostgreSQL server. Every call throws SystemError, which never quotes a password.
class PostgresLink {
public:
    /// An idle session with that URL, or a new one with the first of its hosts that takes writes.
    static std::unique_ptr<PostgresLink> take(const std::string& url);

    /// Keeps a sound session for the next take(), since starting one costs many milliseconds.
    static void give_back(std::unique_ptr<PostgresLink> link);

    explicit PostgresLink(std::string url);

    bool is_broken() const;

    PostgresResult run_script(const std::string& sql);

    /// With ? or ?N for parameters. `is_reused` keeps it prepared.
    PostgresResult run(std::string_view sql, const std::vector<PostgresValue>& parameters, bool is_reused);

    /// `rows` are in COPY's text format.
    PostgresResult copy(const std::string& target, std::string_view rows);

    /// It has a lock or a setting that its next user would not expect.
    bool is_personal = false;
    bool is_ready_to_write = false;

private:
    PostgresResult checked(pg_result* result) const;

    std::string url_;
    std::shared_ptr<pg_conn> connection_;
    std::map<std::string, std::string, std::less<>> prepared_;
};

/// The settings that a URL gives, by libpq's names. Throws InputError.
std::map<std::string, std::string> parse_postgres_url(const std::string& url);

}  // namespace didban
