#include "store/postgres.hpp"

#include <libpq-fe.h>

#include <charconv>

#include "core/hash.hpp"
#include "core/text.hpp"
#include "store/ewkb.hpp"

namespace didban {
namespace {

/// PostgreSQL's numbers for its types. An extension's types, such as geometry, come after the built-in ones.
enum Type : Oid {
    boolean = 16,
    bytea = 17,
    int8 = 20,
    int2 = 21,
    int4 = 23,
    float8 = 701,
    timestamptz = 1184,
    first_of_extensions = 16'384
};

constexpr int rows_a_fetch = 1000;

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

template <typename Number>
Number number_in(std::string_view text) {
    Number number = text == "t" ? 1 : 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

}  // namespace

std::string as_postgres_text(std::string_view text) {
    return is_utf8(text) && text.find('\0') == std::string_view::npos ? std::string(text)
                                                                      : printable(text, 4 * text.size());
}

class Postgres::Rows final : public Cursor {
public:
    Rows(Postgres& database, std::string_view sql, std::string cursor)
        : database_(database), sql_(sql), cursor_(std::move(cursor)) {}

    void bind(const Parameter& parameter) override { parameters_.push_back(value_of(parameter)); }

    // A cursor that is left unfinished ends with its transaction.
    bool next() override {
        decoded_.clear();
        if (!result_) {
            result_ = database_.execute([&](PostgresLink& link) {
                return cursor_.empty()
                           ? link.run(sql_, parameters_, true)
                           : link.run(fmt::format("DECLARE {} NO SCROLL CURSOR FOR {}", cursor_, sql_),
                                      parameters_, false);
            });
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
        const Oid type = PQftype(result_.get(), column);
        if (is_null(column) || (type != bytea && type < first_of_extensions)) {
            return raw(column);
        }
        const auto [known, is_new] = decoded_.try_emplace(column);
        if (is_new) {
            known->second = from_hex(raw(column).substr(type == bytea ? 2 : 0));
        }
        return known->second;
    }

    Value value(int column) const override {
        if (is_null(column)) {
            return {};
        }
        switch (PQftype(result_.get(), column)) {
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
    std::string sql_;
    /// Empty when all rows come at once.
    std::string cursor_;
    std::vector<PostgresValue> parameters_;
    PostgresResult result_;
    int row_ = -1;
    mutable std::map<int, std::string> decoded_;
};

/// Writes a row in COPY's text format. A geometry must be bound as hexadecimal text.
class Postgres::Appended final : public Cursor {
public:
    explicit Appended(std::string& rows) : rows_(rows) {}

    void bind(const Parameter& parameter) override {
        const auto [form, bytes] = value_of(parameter);
        if (form != PostgresValue::text) {
            rows_ += form == PostgresValue::null ? "\\N" : "\\\\x" + to_hex(bytes);
        } else if (bytes.find_first_of("\\\t\n\r") == std::string::npos) {
            rows_ += bytes;
        } else {
            for (const char letter : bytes) {
                rows_ += letter == '\\' || letter == '\t' || letter == '\n' || letter == '\r'
                             ? fmt::format("\\{:03o}", static_cast<int>(letter))
                             : std::string(1, letter);
            }
        }
        rows_ += '\t';
    }

    bool next() override {
        rows_.back() = '\n';
        return false;
    }

    bool is_null(int /*column*/) const override { return true; }
    std::int64_t integer(int /*column*/) const override { return 0; }
    double real(int /*column*/) const override { return 0; }
    std::string_view bytes(int /*column*/) const override { return {}; }
    Value value(int /*column*/) const override { return {}; }

private:
    std::string& rows_;
};

Postgres::Postgres(std::string url) : url_(std::move(url)), link_(PostgresLink::take(url_)) {}

Postgres::~Postgres() {
    PostgresLink::give_back(std::move(link_));
}

void Postgres::renew() {
    link_.reset();
    has_claim_ = false;
    ++sessions_;
    link_ = std::make_unique<PostgresLink>(url_);
}

PostgresResult Postgres::count(PostgresResult result) {
    const std::string_view status = PQcmdStatus(result.get());
    if (!status.starts_with("SELECT") && !status.starts_with("FETCH")) {
        changes_ += number_in<std::int64_t>(PQcmdTuples(result.get()));
    }
    return result;
}

PostgresResult Postgres::execute(const std::function<PostgresResult(PostgresLink&)>& statement) {
    if (is_in_transaction_) {
        for (const auto& [target, rows] : std::exchange(appended_, {})) {
            count(link_->copy(target, rows));
        }
        return count(statement(*link_));
    }
    // Outside a transaction a statement only reads or begins, so it may be tried again.
    try {
        if (link_) {
            return statement(*link_);
        }
    } catch (const SystemError&) {
        if (!link_->is_broken()) {
            throw;
        }
    }
    renew();
    return statement(*link_);
}

std::unique_ptr<Cursor> Postgres::prepare(std::string_view sql, bool is_long) {
    return std::make_unique<Rows>(*this, sql,
                                  is_long && is_in_transaction_ ? fmt::format("c{}", ++cursors_) : "");
}

Query Postgres::append(std::string_view target) {
    ++changes_;
    return Query(std::make_unique<Appended>(appended_[std::string(target)]));
}

void Postgres::run_script(const std::string& sql) {
    execute([&](PostgresLink& link) { return link.run_script(sql); });
}

void Postgres::begin_reading() {
    run_script("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
    is_in_transaction_ = true;
}

void Postgres::begin_writing() {
    execute([&](PostgresLink& link) {
        if (!link.is_ready_to_write) {
            // See write_sighting().
            link.run_script(
                "CREATE TEMPORARY TABLE new_sightings (time timestamptz, speed float8, heading float8, geom "
                "bytea, marker bytea, "
                "newest_ms bigint, heard_ms bigint, doubt integer, id integer) ON COMMIT DELETE ROWS");
            link.is_ready_to_write = true;
        }
        return link.run_script("BEGIN ISOLATION LEVEL READ COMMITTED");
    });
    is_in_transaction_ = true;
    run_script(fmt::format("SET LOCAL lock_timeout = {}; SELECT pg_advisory_xact_lock({})",
                           lock_wait_.count(), stable_hash("didban writer") >> 1));
}

void Postgres::commit() {
    const PostgresResult result = execute([](PostgresLink& link) { return link.run_script("COMMIT"); });
    is_in_transaction_ = false;
    if (std::string_view(PQcmdStatus(result.get())) != "COMMIT") {
        fail("PostgreSQL undid the transaction");
    }
}

void Postgres::roll_back() {
    appended_.clear();
    try {
        if (std::exchange(is_in_transaction_, false)) {
            link_->run_script("ROLLBACK");
        }
    } catch (const SystemError&) {
        link_.reset();  // Hanging up undoes it too.
    }
}

bool Postgres::claim(std::string_view name) {
    if (!std::exchange(link_->is_personal, true)) {
        // A node that hangs or is cut off must not keep its locks. A live one commits every second.
        run_script(
            "SET idle_session_timeout = '15s'; SET idle_in_transaction_session_timeout = '15s'; SET "
            "tcp_user_timeout = '15s'");
    }
    has_claim_ = has_claim_ || integer("SELECT pg_try_advisory_lock(?)", stable_hash(name) >> 1) != 0;
    return has_claim_;
}

std::string Postgres::encode(const Geometry& geometry) const {
    return to_ewkb(geometry);
}

Geometry Postgres::decode(std::string_view bytes) const {
    return from_ewkb(bytes);
}

}  // namespace didban
