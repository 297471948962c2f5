#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

struct pg_conn;
struct pg_result;

namespace didban::store {

using PostgresResult = std::shared_ptr<pg_result>;

/// The settings of a connection, under libpq's names.
using PostgresSettings = std::map<std::string, std::string>;

/// PostgreSQL's numbers for its types. An extension's types, such as geometry, come after the built-in ones.
enum class PostgresType : unsigned {
    boolean = 16,
    bytea = 17,
    int8 = 20,
    int2 = 21,
    int4 = 23,
    text = 25,
    float8 = 701,
    timestamptz = 1184,
    first_of_extensions = 16'384
};

inline bool is_bytes(PostgresType type) {
    return type == PostgresType::bytea || type >= PostgresType::first_of_extensions;
}

/// PostgreSQL would refuse NUL and broken UTF-8, and with them the whole commit, so they become \xNN.
std::string as_postgres_text(std::string_view text);

/// A parameter as libpq takes it.
struct PostgresValue {
    enum Form { null, text, binary };

    Form form = null;
    std::string bytes;
};

/// A statement whose SQL has ? or ?N for its parameters.
struct PostgresStatement {
    std::string sql;
    std::vector<PostgresValue> parameters;
    /// If true, the statement stays prepared on the server.
    bool is_reused = true;
};

/// One session with a PostgreSQL server. Every call throws SystemError, which never quotes a password.
class PostgresLink {
public:
    /// Returns an idle session with that URL, or opens one with the first of its hosts that takes writes.
    static std::unique_ptr<PostgresLink> take(const std::string& url);

    /// Keeps a sound session for the next take(), since starting one costs many milliseconds.
    static void give_back(std::unique_ptr<PostgresLink> link);

    explicit PostgresLink(std::string url);

    bool is_broken() const;
    bool is_in_transaction() const;

    PostgresResult run_script(const std::string& sql);

    /// Runs the statements in one round trip. Those after a failure do not run.
    std::vector<PostgresResult> run(const std::vector<PostgresStatement>& statements);

    /// These are the two halves of run(). No other call may come between them.
    void start(const std::vector<PostgresStatement>& statements);
    std::vector<PostgresResult> finish();

    /// `rows` are in COPY's binary format. It returns while the server still works; the next call waits for
    /// that, and throws if it failed.
    void copy(const std::string& target, std::string_view rows);
    void finish_copy();

    /// True if the session has a lock or a setting that its next user would not expect, and so must not be
    /// reused.
    bool has_own_state = false;
    bool is_ready_to_write = false;

private:
    /// Throws if a connection pooler does not keep one session of the server for this link alone.
    void expect_own_session(PostgresSettings settings);
    PostgresResult checked(PostgresResult result);
    PostgresResult checked(pg_result* result);
    void prepare(const PostgresStatement& statement);
    bool send(const PostgresStatement& statement);
    PostgresResult next_result();

    std::string url_;
    std::shared_ptr<pg_conn> connection_;
    std::map<std::string, std::string, std::less<>> prepared_;
    /// True if answers can no longer be matched to their statements, which makes the session useless.
    bool is_out_of_step_ = false;
    bool is_copying_ = false;
    std::size_t statements_started_ = 0;
};

/// Returns the settings in a URL. Throws InputError.
PostgresSettings parse_postgres_url(const std::string& url);

/// Returns a URL that has exactly these settings.
std::string postgres_url(const PostgresSettings& settings);

/// Returns the settings in a URL, with Didban's defaults for those that it leaves out.
PostgresSettings connection_settings(const std::string& url);

}  // namespace didban::store
