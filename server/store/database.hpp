#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "geo/feature.hpp"
#include "util/error.hpp"

namespace didban::store {

/// Another program holds the store's write lock.
class StoreBusy : public SystemError {
public:
    using SystemError::SystemError;
};

/// Empty bytes are bound as NULL.
struct Blob {
    std::string_view bytes;
};

using Parameter = std::variant<std::monostate, std::int64_t, double, std::string_view, Blob>;

/// One run of a statement, as a database does it.
class Cursor {
public:
    virtual ~Cursor() = default;

    /// Binds the next parameter, copying text and blobs.
    virtual void bind(const Parameter& parameter) = 0;
    virtual bool next() = 0;
    virtual void run() { next(); }

    virtual bool is_null(int column) const = 0;
    virtual std::int64_t integer(int column) const = 0;
    virtual double real(int column) const = 0;
    virtual std::string_view bytes(int column) const = 0;
    virtual Value value(int column) const = 0;
};

class Query {
public:
    explicit Query(std::unique_ptr<Cursor> cursor) : cursor_(std::move(cursor)) {}

    /// Each binds the next parameter. A Time is bound as milliseconds, but one inside a Value as RFC 3339.
    void bind(double number) { cursor_->bind(number); }
    void bind(std::string_view text) { cursor_->bind(text); }
    void bind(Blob blob) { cursor_->bind(blob.bytes.empty() ? Parameter() : blob); }
    void bind(std::nullopt_t) { cursor_->bind({}); }
    void bind(Time time) { bind(epoch_ms(time)); }
    void bind(std::integral auto number) { cursor_->bind(static_cast<std::int64_t>(number)); }
    void bind(const std::same_as<Value> auto& value) { bind_value(value); }

    template <typename T>
    void bind(const std::optional<T>& value) {
        value ? bind(*value) : bind(std::nullopt);
    }

    template <typename... Args>
    Query&& with(const Args&... arguments) && {
        (bind(arguments), ...);
        return std::move(*this);
    }

    /// Moves to the next row; false at the end.
    bool next() { return cursor_->next(); }

    /// For a statement whose rows nobody reads. PostGIS may put it off, and report its failure at the next
    /// statement that is waited for.
    void run() { cursor_->run(); }

    bool is_null(int column) const { return cursor_->is_null(column); }
    std::int64_t integer(int column) const { return cursor_->integer(column); }
    double real(int column) const { return cursor_->real(column); }
    /// Text or a blob, valid until next(); empty for NULL.
    std::string_view bytes(int column) const { return cursor_->bytes(column); }
    std::string text(int column) const { return std::string(bytes(column)); }
    Time time(int column) const { return from_epoch_ms(integer(column)); }
    std::optional<std::string> optional_text(int column) const {
        return is_null(column) ? std::nullopt : std::optional(text(column));
    }
    std::optional<Time> optional_time(int column) const {
        return is_null(column) ? std::nullopt : std::optional(time(column));
    }
    /// By the type that the column holds: an integer, a real or text.
    Value value(int column) const { return cursor_->value(column); }

private:
    void bind_value(const Value& value);

    std::unique_ptr<Cursor> cursor_;
};

/// A connection to SpatiaLite or PostGIS, for one thread. Both take the same SQL, with ? or ?N for
/// parameters, except where dialect() is used. Errors are SystemError.
class Database {
public:
    virtual ~Database() = default;

    /// Statements are kept prepared, so the same SQL must not run twice at once.
    template <typename... Args>
    Query query(std::string_view sql, const Args&... arguments) {
        return Query(prepare(sql, false)).with(arguments...);
    }

    /// For more rows than should be in memory at once.
    template <typename... Args>
    Query scan(std::string_view sql, const Args&... arguments) {
        return Query(prepare(sql, true)).with(arguments...);
    }

    template <typename... Args>
    void run(std::string_view sql, const Args&... arguments) {
        query(sql, arguments...).run();
    }

    /// The first column of the first row, or 0.
    template <typename... Args>
    std::int64_t integer(std::string_view sql, const Args&... arguments) {
        Query row = query(sql, arguments...);
        return row.next() ? row.integer(0) : 0;
    }

    virtual void run_script(const std::string& sql) = 0;

    /// Whether several servers may write to it: true for PostGIS.
    virtual bool is_shared() const = 0;

    std::string_view dialect(std::string_view sqlite, std::string_view postgres) const {
        return is_shared() ? postgres : sqlite;
    }

    virtual void begin_reading() = 0;
    /// Writers take turns.
    virtual void begin_writing() = 0;
    virtual void commit() = 0;
    /// Harmless outside a transaction.
    virtual void roll_back() = 0;

    virtual void wait_for_locks(Duration longest) = 0;

    /// Grows with every row that this connection writes. It waits for what was put off.
    virtual std::int64_t changes() = 0;

    /// A point or a multipolygon as the database keeps it; empty for no geometry.
    virtual std::string encode(const Geometry& geometry) const = 0;
    virtual Geometry decode(std::string_view bytes) const = 0;

    /// Throws if the database finds its own files damaged.
    virtual void check_structure() = 0;

private:
    virtual std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) = 0;
};

template <typename Read>
auto first_row(Query row, Read read) {
    return row.next() ? std::optional(read(row)) : std::nullopt;
}

template <typename Read>
auto all_rows(Query row, Read read) {
    std::vector<decltype(read(row))> rows;
    while (row.next()) {
        rows.push_back(read(row));
    }
    return rows;
}

}  // namespace didban::store
