#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "core/value.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace didban {

/// Another program holds the store's write lock.
class StoreBusy : public SystemError {
public:
    using SystemError::SystemError;
};

/// Empty bytes are bound as NULL.
struct Blob {
    std::string_view bytes;
};

/// One run of a prepared statement. Bound text and blobs are copied.
class Query {
public:
    explicit Query(sqlite3_stmt* statement) : statement_(statement) {}
    ~Query();
    Query(Query&& other) noexcept
        : statement_(std::exchange(other.statement_, nullptr)), bound_(other.bound_) {}

    /// Each binds the next parameter. A Time is bound as milliseconds, but one inside a Value as RFC 3339.
    void bind(std::int64_t number);
    void bind(double number);
    void bind(std::string_view text);
    void bind(Blob blob);
    void bind(std::nullopt_t);
    void bind(Time time) { bind(epoch_ms(time)); }
    void bind(std::integral auto number) { bind(static_cast<std::int64_t>(number)); }
    void bind(const std::same_as<Value> auto& value) { bind_value(value); }

    template <typename T>
    void bind(const std::optional<T>& value) {
        value ? bind(*value) : bind(std::nullopt);
    }

    /// Moves to the next row; false at the end.
    bool next();

    bool is_null(int column) const;
    std::int64_t integer(int column) const;
    double real(int column) const;
    /// Text or a blob, valid until next(); empty for NULL.
    std::string_view bytes(int column) const;
    std::string text(int column) const { return std::string(bytes(column)); }
    Time time(int column) const { return from_epoch_ms(integer(column)); }
    std::optional<std::string> optional_text(int column) const;
    std::optional<Time> optional_time(int column) const {
        return is_null(column) ? std::nullopt : std::optional(time(column));
    }
    /// By the type that the column holds.
    Value value(int column) const;

private:
    void bind_value(const Value& value);

    sqlite3_stmt* statement_;
    int bound_ = 0;
};

/// A connection for one thread. Errors are SystemError.
class Database {
public:
    Database(const std::filesystem::path& path, bool create);
    ~Database();
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;

    /// For migrations, which call SpatiaLite's functions.
    void load_spatialite();

    /// See store/spatial_index.hpp.
    void disable_triggers();

    void wait_for_locks(Duration longest);

    /// Closing will not fold the write-ahead log into the file.
    void leave_untouched();

    /// Statements are kept prepared, so the same SQL must not run twice at once.
    template <typename... Args>
    Query query(std::string_view sql, const Args&... arguments) {
        Query query(prepare(sql));
        (query.bind(arguments), ...);
        return query;
    }

    template <typename... Args>
    void run(std::string_view sql, const Args&... arguments) {
        query(sql, arguments...).next();
    }

    /// The first column of the first row, or 0.
    template <typename... Args>
    std::int64_t integer(std::string_view sql, const Args&... arguments) {
        Query row = query(sql, arguments...);
        return row.next() ? row.integer(0) : 0;
    }

    void run_script(const std::string& sql);

    std::int64_t last_row_id() const;
    /// Grows with every row that this connection writes.
    std::int64_t changes() const;
    bool in_transaction() const;

private:
    sqlite3_stmt* prepare(std::string_view sql);

    sqlite3* connection_ = nullptr;
    void* spatialite_ = nullptr;
    std::map<std::string, sqlite3_stmt*, std::less<>> statements_;
};

}  // namespace didban
