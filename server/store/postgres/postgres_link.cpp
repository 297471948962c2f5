#include "store/postgres/postgres_link.hpp"

#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <mutex>

#include "store/database.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr std::size_t most_idle = 8;

struct Pool {
    std::mutex lock;
    std::multimap<std::string, std::unique_ptr<PostgresLink>> idle;
};

Pool& pool() {
    static Pool links;
    return links;
}

/// Turns ? and ?N into PostgreSQL's $N. This is safe because Didban's SQL has no question mark in its
/// literals.
std::string with_dollars(std::string_view sql) {
    std::string translated;
    int highest = 0;
    for (std::size_t place = 0; place < sql.size(); ++place) {
        if (sql[place] != '?') {
            translated += sql[place];
            continue;
        }
        const std::string_view digits =
            sql.substr(place + 1, sql.find_first_not_of("0123456789", place + 1) - place - 1);
        const int number = digits.empty() ? highest + 1 : std::stoi(std::string(digits));
        highest = std::max(highest, number);
        translated += fmt::format("${}", number);
        place += digits.size();
    }
    return translated;
}

std::string one_line(std::string_view message) {
    std::vector<std::string> lines;
    for (const std::string_view line : split(trim(message), '\n')) {
        lines.emplace_back(trim(line));
    }
    return printable(join(lines, " "), 600);
}

std::shared_ptr<pg_conn> open_connection(const PostgresSettings& settings) {
    std::vector<const char*> names;
    std::vector<const char*> values;
    for (const auto& [name, value] : settings) {
        names.push_back(name.c_str());
        values.push_back(value.c_str());
    }
    names.push_back(nullptr);
    values.push_back(nullptr);
    std::shared_ptr<pg_conn> connection(PQconnectdbParams(names.data(), values.data(), 0), PQfinish);
    if (PQstatus(connection.get()) != CONNECTION_OK) {
        fail("cannot reach PostgreSQL: {}", one_line(PQerrorMessage(connection.get())));
    }
    return connection;
}

[[noreturn]] void fail_for_pooler() {
    fail(
        "a connection pooler shares Didban's PostgreSQL sessions with other clients, which makes its locks "
        "unsafe. In PgBouncer, set pool_mode = session for this database and keep server_reset_query = "
        "DISCARD ALL, or give Didban the address of PostgreSQL itself");
}

/// Returns the answer to the query that has been sent, or nothing if it does not come within a moment.
PostgresResult answer_if_ready(pg_conn* connection) {
    constexpr int longest_wait_ms = 100;
    while (PQisBusy(connection) == 1) {
        pollfd socket{PQsocket(connection), POLLIN, 0};
        if (poll(&socket, 1, longest_wait_ms) != 1 || PQconsumeInput(connection) != 1) {
            return nullptr;
        }
    }
    PostgresResult answer(PQgetResult(connection), PQclear);
    while (PostgresResult(PQgetResult(connection), PQclear)) {
    }
    return answer;
}

}  // namespace

std::string as_postgres_text(std::string_view text) {
    return is_utf8(text) && text.find('\0') == std::string_view::npos ? std::string(text)
                                                                      : printable(text, 4 * text.size());
}

PostgresSettings parse_postgres_url(const std::string& url) {
    // libpq's own message would quote the URL, password and all.
    const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> options(
        PQconninfoParse(url.c_str(), nullptr), PQconninfoFree);
    if (!options || (!url.starts_with("postgresql://") && !url.starts_with("postgres://"))) {
        refuse(
            "the store's address must be like postgresql://USER@HOST:PORT/DATABASE, with %XX for special "
            "characters");
    }
    PostgresSettings settings;
    for (const PQconninfoOption* option = options.get(); option->keyword != nullptr; ++option) {
        if (option->val != nullptr) {
            settings[option->keyword] = option->val;
        }
    }
    return settings;
}

std::string postgres_url(const PostgresSettings& settings) {
    std::vector<std::string> parameters;
    for (const auto& [name, value] : settings) {
        std::string& parameter = parameters.emplace_back(name + "=");
        for (const unsigned char byte : value) {
            if (std::isalnum(byte) != 0 || byte == '.' || byte == '_' || byte == '-') {
                parameter += static_cast<char>(byte);
            } else {
                parameter += fmt::format("%{:02X}", byte);
            }
        }
    }
    return "postgresql:///?" + join(parameters, "&");
}

PostgresSettings connection_settings(const std::string& url) {
    // The timeouts make a dead machine show in seconds. The URL may override any of these.
    PostgresSettings settings = parse_postgres_url(url);
    settings.insert({{"target_session_attrs", "read-write"},
                     {"connect_timeout", "3"},
                     {"tcp_user_timeout", "10000"},
                     {"keepalives_idle", "5"},
                     {"keepalives_interval", "2"},
                     {"application_name", "didban"}});
    settings["client_encoding"] = "UTF8";
    return settings;
}

std::unique_ptr<PostgresLink> PostgresLink::take(const std::string& url) {
    {
        const std::scoped_lock lock(pool().lock);
        if (auto idle = pool().idle.extract(url)) {
            return std::move(idle.mapped());
        }
    }
    return std::make_unique<PostgresLink>(url);
}

void PostgresLink::give_back(std::unique_ptr<PostgresLink> link) {
    const std::scoped_lock lock(pool().lock);
    if (link && !link->has_own_state && !link->is_in_transaction() && pool().idle.size() < most_idle) {
        const std::string url = link->url_;
        pool().idle.emplace(url, std::move(link));
    }
}

PostgresLink::PostgresLink(std::string url) : url_(std::move(url)) {
    const PostgresSettings settings = connection_settings(url_);
    connection_ = open_connection(settings);
    expect_own_session(settings);
    run_script(
        "SET client_min_messages = error; SET TimeZone = 'UTC'; SET DateStyle = ISO; SET bytea_output = hex; "
        "SET extra_float_digits = 1; SET jit = off; SET lock_timeout = '60s'; "
        "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') IN "
        "('off', 'local')");
}

// A pooler tells its client a process number that it has made up. It does not tell its mode, so that is tried
// out. If it shares sessions, it gives this client another one between two statements, or lends this client's
// session to a second client. Which of the two happens depends on the order in which it uses idle sessions.
void PostgresLink::expect_own_session(PostgresSettings settings) {
    constexpr const char* ask_process = "SELECT pg_backend_pid()";
    constexpr int rounds = 8;
    const auto process_in = [](const PostgresResult& answer) {
        return std::string(PQgetvalue(answer.get(), 0, 0));
    };
    const std::string own = process_in(run_script(ask_process));
    if (own == std::to_string(PQbackendPID(connection_.get()))) {
        return;
    }
    settings["host"] = PQhost(connection_.get());
    settings["hostaddr"] = PQhostaddr(connection_.get());
    settings["port"] = PQport(connection_.get());
    settings["target_session_attrs"] = "any";
    const std::shared_ptr<pg_conn> second = open_connection(settings);
    // In session mode with a full pool, the second client never gets an answer.
    bool is_waiting = false;
    for (int round = 0; round < rounds; ++round) {
        if (!is_waiting) {
            PQsendQuery(second.get(), ask_process);
        }
        const PostgresResult answer = answer_if_ready(second.get());
        is_waiting = !answer;
        if ((PQntuples(answer.get()) == 1 && process_in(answer) == own) ||
            process_in(run_script(ask_process)) != own || process_in(run_script(ask_process)) != own) {
            fail_for_pooler();
        }
    }
}

bool PostgresLink::is_broken() const {
    return is_out_of_step_ || PQstatus(connection_.get()) != CONNECTION_OK;
}

bool PostgresLink::is_in_transaction() const {
    return is_out_of_step_ || PQtransactionStatus(connection_.get()) != PQTRANS_IDLE;
}

PostgresResult PostgresLink::checked(pg_result* result) {
    return checked(PostgresResult(result, PQclear));
}

PostgresResult PostgresLink::checked(PostgresResult owned) {
    const pg_result* result = owned.get();
    if (const ExecStatusType status = PQresultStatus(result);
        status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_COPY_IN) {
        return owned;
    }
    const char* state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    if (state != nullptr && std::string_view(state) == "55P03") {
        throw StoreBusy("the PostgreSQL store is locked by another program; finish its edit or import");
    }
    // A prepared statement is missing or is there twice. The pooler's mode may have changed since connecting.
    if (state != nullptr && (std::string_view(state) == "26000" || std::string_view(state) == "42P05")) {
        is_out_of_step_ = true;
        fail_for_pooler();
    }
    // The detail may quote a row, and so a private radio code.
    const char* message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    fail("PostgreSQL: {}", one_line(message != nullptr ? message : PQerrorMessage(connection_.get())));
}

PostgresResult PostgresLink::run_script(const std::string& sql) {
    finish_copy();
    return checked(PQexec(connection_.get(), sql.c_str()));
}

void PostgresLink::prepare(const PostgresStatement& statement) {
    if (statement.is_reused && !prepared_.contains(statement.sql)) {
        const std::string name = fmt::format("s{}", prepared_.size());
        checked(PQprepare(connection_.get(), name.c_str(), with_dollars(statement.sql).c_str(),
                          static_cast<int>(statement.parameters.size()), nullptr));
        prepared_.emplace(statement.sql, name);
    }
}

bool PostgresLink::send(const PostgresStatement& statement) {
    std::vector<const char*> values;
    std::vector<int> lengths;
    std::vector<int> formats;
    for (const auto& [form, bytes] : statement.parameters) {
        values.push_back(form == PostgresValue::null ? nullptr : bytes.c_str());
        lengths.push_back(static_cast<int>(bytes.size()));
        formats.push_back(form == PostgresValue::binary ? 1 : 0);
    }
    const auto count = static_cast<int>(values.size());
    return 1 == (statement.is_reused
                     ? PQsendQueryPrepared(connection_.get(), prepared_.at(statement.sql).c_str(), count,
                                           values.data(), lengths.data(), formats.data(), 0)
                     : PQsendQueryParams(connection_.get(), with_dollars(statement.sql).c_str(), count,
                                         nullptr, values.data(), lengths.data(), formats.data(), 0));
}

PostgresResult PostgresLink::next_result() {
    PostgresResult result(PQgetResult(connection_.get()), PQclear);
    while (result && !is_broken() && PostgresResult(PQgetResult(connection_.get()), PQclear)) {
    }
    return result;
}

std::vector<PostgresResult> PostgresLink::run(const std::vector<PostgresStatement>& statements) {
    start(statements);
    return finish();
}

void PostgresLink::start(const std::vector<PostgresStatement>& statements) {
    finish_copy();
    for (const PostgresStatement& statement : statements) {
        prepare(statement);
    }
    PGconn* const connection = connection_.get();
    statements_started_ = statements.size();
    is_out_of_step_ =
        PQenterPipelineMode(connection) != 1 ||
        !std::ranges::all_of(statements, [&](const auto& statement) { return send(statement); }) ||
        PQpipelineSync(connection) != 1;
}

std::vector<PostgresResult> PostgresLink::finish() {
    PGconn* const connection = connection_.get();
    std::vector<PostgresResult> results;
    while (results.size() < statements_started_) {
        results.push_back(is_broken() ? nullptr : next_result());
    }
    const PostgresResult end(is_broken() ? nullptr : PQgetResult(connection), PQclear);
    is_out_of_step_ = PQresultStatus(end.get()) != PGRES_PIPELINE_SYNC || PQexitPipelineMode(connection) != 1;
    for (const PostgresResult& result : results) {
        checked(result);
    }
    if (is_out_of_step_) {
        fail("PostgreSQL: {}", one_line(PQerrorMessage(connection)));
    }
    return results;
}

void PostgresLink::copy(const std::string& target, std::string_view rows) {
    using namespace std::string_view_literals;
    run_script("COPY " + target + " FROM STDIN (FORMAT binary)");
    for (const std::string_view part : {"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0"sv, rows, "\xff\xff"sv}) {
        PQputCopyData(connection_.get(), part.data(), static_cast<int>(part.size()));
    }
    PQputCopyEnd(connection_.get(), nullptr);
    is_copying_ = true;
}

void PostgresLink::finish_copy() {
    if (std::exchange(is_copying_, false)) {
        checked(next_result());
    }
}

}  // namespace didban::store
