#include "store/postgres/postgres.hpp"

#include <libpq-fe.h>

#include <charconv>

#include "store/postgres/ewkb.hpp"
#include "store/postgres/postgres_copy.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr int rows_a_fetch = 1000;
constexpr std::size_t most_bytes_queued = 256 * std::size_t{1024};

PostgresValue value_of(const Parameter& parameter) {
    if (const auto* text = std::get_if<std::string_view>(&parameter)) {
        return {PostgresValue::text, as_postgres_text(*text)};
    }
    if (const auto* blob = std::get_if<Blob>(&parameter)) {
        return {PostgresValue::binary, std::string(blob->bytes)};
    }
    if (const auto* whole = std::get_if<std::int64_t>(&parameter)) {
        return {PostgresValue::text, std::to_string(*whole)};
    }
    const auto* number = std::get_if<double>(&parameter);
    return number != nullptr ? PostgresValue{PostgresValue::text, fmt::format("{}", *number)}
                             : PostgresValue();
}

PostgresType type_of(const PostgresResult& result, int column) {
    return static_cast<PostgresType>(PQftype(result.get(), column));
}

template <typename Number>
Number number_in(std::string_view text) {
    Number number = text == "t" ? 1 : 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

}  // namespace

class Postgres::Rows final : public Cursor {
public:
    Rows(Postgres& database, std::string_view sql, std::string cursor)
        : database_(database), cursor_(std::move(cursor)) {
        statement_.is_reused = cursor_.empty();
        statement_.sql = cursor_.empty() ? std::string(sql)
                                         : fmt::format("DECLARE {} NO SCROLL CURSOR FOR {}", cursor_, sql);
    }

    Rows(Postgres& database, PostgresResult result) : database_(database), result_(std::move(result)) {}

    void bind(const Parameter& parameter) override { statement_.parameters.push_back(value_of(parameter)); }

    void run() override { database_.enqueue(std::move(statement_)); }

    // A cursor that is left unfinished ends with its transaction.
    bool next() override {
        decoded_.clear();
        if (!result_) {
            result_ = database_.execute(std::move(statement_));
        }
        ++row_;
        if (row_ >= PQntuples(result_.get()) && !cursor_.empty() && (row_ == 0 || row_ == rows_a_fetch)) {
            result_ = database_.execute([&](PostgresLink& link) {
                return link.run_script(fmt::format("FETCH {} FROM {}", rows_a_fetch, cursor_));
            });
            row_ = 0;
        }
        return row_ < PQntuples(result_.get());
    }

    bool is_null(int column) const override { return PQgetisnull(result_.get(), row_, column) != 0; }
    std::int64_t integer(int column) const override { return number_in<std::int64_t>(raw(column)); }
    double real(int column) const override { return number_in<double>(raw(column)); }

    std::string_view bytes(int column) const override {
        const PostgresType type = type_of(result_, column);
        if (is_null(column) || !is_bytes(type)) {
            return raw(column);
        }
        const auto [known, is_new] = decoded_.try_emplace(column);
        if (is_new) {
            known->second = from_hex(raw(column).substr(type == PostgresType::bytea ? 2 : 0));
        }
        return known->second;
    }

    Value value(int column) const override {
        if (is_null(column)) {
            return {};
        }
        using enum PostgresType;
        switch (type_of(result_, column)) {
            case boolean:
            case int2:
            case int4:
            case int8: return integer(column);
            case float8: return real(column);
            case timestamptz:
                return to_rfc3339(
                    parse_rfc3339(std::string(raw(column)).replace(10, 1, "T") + ":00").value());
            default: return std::string(bytes(column));
        }
    }

private:
    std::string_view raw(int column) const {
        return {PQgetvalue(result_.get(), row_, column),
                static_cast<std::size_t>(PQgetlength(result_.get(), row_, column))};
    }

    Postgres& database_;
    PostgresStatement statement_;
    /// The name of the server's cursor. It is empty when all rows come at once.
    std::string cursor_;
    PostgresResult result_;
    int row_ = -1;
    mutable std::map<int, std::string> decoded_;
};

Postgres::Postgres(std::string url) : url_(std::move(url)), link_(PostgresLink::take(url_)) {}

Postgres::~Postgres() {
    PostgresLink::give_back(std::move(link_));
}

void Postgres::renew() {
    link_.reset();
    claims_.clear();
    ++sessions_;
    link_ = std::make_unique<PostgresLink>(url_);
    // The next claim may come inside a transaction, whose rollback would undo the settings.
    if (has_tried_claim_) {
        limit_idle_time(*link_);
    }
}

PostgresResult Postgres::count(PostgresResult result) {
    const std::string_view status = PQcmdStatus(result.get());
    if (!status.starts_with("SELECT") && !status.starts_with("FETCH")) {
        changes_ += number_in<std::int64_t>(PQcmdTuples(result.get()));
    }
    return result;
}

void Postgres::flush() {
    send_rows();
    send_statements();
    link_->finish_copy();
}

std::int64_t Postgres::changes() {
    flush();
    return changes_;
}

PostgresResult Postgres::send_statements() {
    finish_background_commit();
    PostgresResult last;
    statement_bytes_ = 0;
    if (!statements_.empty()) {
        for (PostgresResult& result : link_->run(std::exchange(statements_, {}))) {
            last = count(std::move(result));
        }
    }
    return last;
}

void Postgres::copy(const std::string& target, std::string& rows) {
    send_statements();
    link_->copy(target, rows);
    rows.clear();
}

void Postgres::send_rows() {
    for (auto& [target, appended] : appended_) {
        if (!appended.rows.empty()) {
            copy(target, appended.rows);
        }
    }
}

void Postgres::enqueue(PostgresStatement statement) {
    if (!is_in_transaction_) {
        execute(std::move(statement));
        return;
    }
    send_rows();
    if (statement_bytes_ > most_bytes_queued) {
        send_statements();
    }
    take_order_lock_for(statement);
    statement_bytes_ += statement.sql.size();
    for (const PostgresValue& value : statement.parameters) {
        statement_bytes_ += value.bytes.size();
    }
    statements_.push_back(std::move(statement));
}

PostgresResult Postgres::execute(PostgresStatement statement) {
    if (!is_in_transaction_) {
        return execute([&](PostgresLink& link) { return link.run({statement}).back(); });
    }
    enqueue(std::move(statement));
    return send_statements();
}

PostgresResult Postgres::execute(const std::function<PostgresResult(PostgresLink&)>& work) {
    if (is_in_transaction_) {
        send_rows();
        send_statements();
        return count(work(*link_));
    }
    // Outside a transaction a statement only reads or begins, so it may be tried again.
    try {
        if (link_) {
            return work(*link_);
        }
    } catch (const SystemError&) {
        if (!link_->is_broken()) {
            throw;
        }
    }
    renew();
    return work(*link_);
}

std::unique_ptr<Cursor> Postgres::prepare(std::string_view sql, bool is_long) {
    return std::make_unique<Rows>(*this, sql,
                                  is_long && is_in_transaction_ ? fmt::format("c{}", ++cursors_) : "");
}

Query Postgres::append(std::string_view table, std::string_view columns) {
    Appended& appended = appended_[fmt::format("{} ({})", table, columns)];
    if (appended.types.empty()) {
        const PostgresResult none =
            execute(PostgresStatement{fmt::format("SELECT {} FROM {} WHERE FALSE", columns, table)});
        for (int column = 0; column < PQnfields(none.get()); ++column) {
            appended.types.push_back(type_of(none, column));
        }
    }
    ++changes_;
    return Query(start_copy_row(appended.rows, appended.types));
}

void Postgres::begin_without_lock() {
    run_script("BEGIN ISOLATION LEVEL READ COMMITTED");
    is_in_transaction_ = true;
}

void Postgres::run_script(const std::string& sql) {
    execute([&](PostgresLink& link) { return link.run_script(sql); });
}

Query Postgres::rows_of(PostgresResult result) {
    return Query(std::make_unique<Rows>(*this, std::move(result)));
}

std::string Postgres::in_json_array(std::string_view column) const {
    return fmt::format("{} = ANY (ARRAY(SELECT json_array_elements_text(?)))", column);
}

Query Postgres::extra_column_types(std::string_view table) {
    return query(fmt::format(
        "SELECT key, bool_and(value::text ~ '^[-0-9]+$'), bool_and(json_typeof(value) = 'number'), "
        "bool_and(json_typeof(value) = 'boolean') FROM {}, "
        R"(json_each(replace(extra, '\u0000', '\u0020')::json) WITH ORDINALITY AS item )"
        R"(WHERE NOT retired GROUP BY key ORDER BY min(ordinality), key COLLATE "C")",
        table));
}

std::string Postgres::encode(const Geometry& geometry) const {
    return to_ewkb(geometry);
}

Geometry Postgres::decode(std::string_view bytes) const {
    return from_ewkb(bytes);
}

}  // namespace didban::store
