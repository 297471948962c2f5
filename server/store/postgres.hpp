#pragma once

#include <functional>

#include "store/database.hpp"
#include "store/postgres_link.hpp"

namespace didban {

/// Between transactions, a broken session is replaced by a new one with whichever server now takes writes.
class Postgres final : public Database {
public:
    explicit Postgres(std::string url);
    ~Postgres() override;

    void run_script(const std::string& sql) override;
    bool is_shared() const override { return true; }
    void begin_reading() override;
    void begin_writing() override;
    void commit() override;
    void roll_back() override;
    void wait_for_locks(Duration longest) override { lock_wait_ = longest; }
    std::int64_t changes() const override { return changes_; }
    std::string encode(const Geometry& geometry) const override;
    Geometry decode(std::string_view bytes) const override;
    void check_structure() override {}

    /// Bind a row's values, and call next(). Rows wait to go in one COPY, until any other statement runs.
    /// `target` is a table with its columns.
    Query append(std::string_view target);

    /// Takes a lock that lasts as long as the session, unless another has it. True while this one does.
    bool claim(std::string_view name);

    /// Grows when the session is replaced.
    std::uint64_t sessions() const { return sessions_; }

private:
    class Rows;
    class Appended;

    std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) override;
    PostgresResult execute(const std::function<PostgresResult(PostgresLink&)>& statement);
    PostgresResult count(PostgresResult result);
    void renew();

    std::string url_;
    std::unique_ptr<PostgresLink> link_;
    std::uint64_t sessions_ = 0;
    bool is_in_transaction_ = false;
    bool has_claim_ = false;
    Duration lock_wait_ = std::chrono::minutes(1);
    std::int64_t changes_ = 0;
    std::uint64_t cursors_ = 0;
    std::map<std::string, std::string, std::less<>> appended_;
};

/// PostgreSQL would refuse NUL and broken UTF-8, and with them the whole commit, so they become \xNN.
std::string as_postgres_text(std::string_view text);

/// Null for SpatiaLite.
inline Postgres* as_postgres(Database& database) {
    return database.is_shared() ? static_cast<Postgres*>(&database) : nullptr;
}

}  // namespace didban
