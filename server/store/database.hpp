#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "geo/feature.hpp"
#include "store/write_lock.hpp"
#include "util/error.hpp"

namespace didban::store {

class CommitLog;
class SpatialIndex;
class TrackTables;

/// Thrown when another program holds the store's write lock.
class StoreBusy : public SystemError {
public:
    using SystemError::SystemError;
};

/// Empty bytes are bound as NULL.
struct Blob {
    std::string_view bytes;
};

using Parameter = std::variant<std::monostate, std::int64_t, double, std::string_view, Blob>;

/// One run of a statement. Each database implements it, and Query wraps it.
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

    void bind_parameter(const Parameter& parameter) { cursor_->bind(parameter); }

    template <typename T>
    void bind(const std::optional<T>& value) {
        if (value) {
            bind(*value);
        } else {
            bind(std::nullopt);
        }
    }

    template <typename... Args>
    Query&& with(const Args&... arguments) && {
        (bind(arguments), ...);
        return std::move(*this);
    }

    /// Moves to the next row. Returns false when there is none.
    bool next() { return cursor_->next(); }

    /// Runs a statement whose rows nobody reads. The database may queue it, and then reports its failure at
    /// the next statement whose result is needed.
    void run() { cursor_->run(); }

    bool is_null(int column) const { return cursor_->is_null(column); }
    std::int64_t integer(int column) const { return cursor_->integer(column); }
    double real(int column) const { return cursor_->real(column); }
    /// Returns text or a blob, which is valid until next(). NULL gives no bytes.
    std::string_view bytes(int column) const { return cursor_->bytes(column); }
    std::string text(int column) const { return std::string(bytes(column)); }
    Time time(int column) const { return from_epoch_ms(integer(column)); }
    std::optional<std::string> optional_text(int column) const {
        return is_null(column) ? std::nullopt : std::optional(text(column));
    }
    std::optional<Time> optional_time(int column) const {
        return is_null(column) ? std::nullopt : std::optional(time(column));
    }
    /// Returns an integer, a real or text, according to what the column holds.
    Value value(int column) const { return cursor_->value(column); }

private:
    void bind_value(const Value& value);

    std::unique_ptr<Cursor> cursor_;
};

/// What a writer must know at the start of a transaction to tell whether its caches are still right.
struct StoreVersion {
    /// This grows with each change that makes all cached state out of date.
    std::int64_t revision = 0;
    /// This grows when the connection is replaced. After a failover, the last commits may be gone.
    std::uint64_t connection = 0;
    /// The newest id in the CommitLog, or 0.
    std::int64_t last_commit = 0;
};

/// A connection to a database, for one thread. sqlite/ and postgres/ implement it. Both take the same SQL,
/// with ? or ?N for parameters, and whatever differs between them is a virtual function here or in the
/// interfaces that this hands out. Every failure is a SystemError.
class Database {
public:
    virtual ~Database() = default;

    /// Statements are kept prepared, so the same SQL must not run twice at once.
    template <typename... Args>
    Query query(std::string_view sql, const Args&... arguments) {
        return Query(prepare(sql, false)).with(arguments...);
    }

    /// Works like query(), for results that are too large to hold in memory at once.
    template <typename... Args>
    Query scan(std::string_view sql, const Args&... arguments) {
        return Query(prepare(sql, true)).with(arguments...);
    }

    template <typename... Args>
    void run(std::string_view sql, const Args&... arguments) {
        query(sql, arguments...).run();
    }

    /// Returns the first column of the first row, or 0 if there is no row.
    template <typename... Args>
    std::int64_t integer(std::string_view sql, const Args&... arguments) {
        Query row = query(sql, arguments...);
        return row.next() ? row.integer(0) : 0;
    }

    virtual void run_script(const std::string& sql) = 0;

    virtual SpatialIndex& spatial_index() = 0;
    virtual TrackTables& track_tables() = 0;

    /// Returns null if only one server can write to the store, so that there is nothing to replay.
    virtual CommitLog* commit_log() = 0;

    /// Returns an SQL condition that the column is one of the texts in a JSON array, which is its parameter.
    virtual std::string in_json_array(std::string_view column) const = 0;

    /// Selects each key that the table's `extra` column uses, in the order of the operator's file. Three more
    /// columns say whether all its values are integers, numbers, and booleans.
    virtual Query extra_column_types(std::string_view table) = 0;

    virtual void begin_reading() = 0;
    /// Waits until no other connection is writing.
    virtual void begin_writing() = 0;
    /// Transactions with a shared lock wait only for exclusive ones, if the database allows that.
    virtual StoreVersion begin_writing_and_read_version(WriteLock lock) = 0;
    virtual void commit() = 0;
    /// Starts to commit and opens the next transaction, without waiting for either. Statements are queued
    /// until a result is needed. That call waits, runs `on_committed` on the caller's thread, and throws what
    /// went wrong. It throws WriteConflict if the revision has changed between the two transactions.
    virtual void commit_in_background(std::function<void()> on_committed) = 0;
    /// Does nothing outside a transaction.
    virtual void roll_back() = 0;

    virtual void wait_for_locks(Duration longest) = 0;

    /// Takes the lock that lets one node ingest a share, unless another node has it. Returns true while this
    /// connection holds it.
    virtual bool claim(std::string_view share) = 0;

    /// Runs the statements that are queued, and throws if one of them fails.
    virtual void flush() = 0;

    /// Returns a number that grows with every row that this connection writes. It flushes first.
    virtual std::int64_t changes() = 0;

    /// Returns a point or a multipolygon in the database's own format. No geometry gives no bytes.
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
