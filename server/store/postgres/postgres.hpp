#pragma once

#include <functional>

#include "store/database.hpp"
#include "store/postgres/postgres_link.hpp"

namespace didban::store {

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
    std::int64_t changes() override;
    std::string encode(const Geometry& geometry) const override;
    Geometry decode(std::string_view bytes) const override;
    void check_structure() override {}

    /// Saves a round trip: `sql` is the transaction's first question.
    Query begin_writing_with(std::string_view sql);

    /// Bind a row's values, as start_copy_row() takes them. Rows wait to go in one COPY, until any other
    /// statement runs.
    Query append(std::string_view table, std::string_view columns);

    /// The rows appended so far wait on, past other statements, until bring_rows_back() or the commit. The
    /// caller knows that those statements do not concern them.
    void set_rows_aside();
    void bring_rows_back();

    /// Takes a lock that lasts as long as the session, unless another has it. True while this one does.
    bool claim(std::string_view name);

    /// Grows when the session is replaced.
    std::uint64_t sessions() const { return sessions_; }

private:
    class Rows;

    struct Appended {
        std::vector<PostgresType> types;
        std::string rows;
        std::string aside;
    };

    std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) override;
    PostgresResult execute(const std::function<PostgresResult(PostgresLink&)>& work);
    PostgresResult execute(PostgresStatement statement);
    void put_off(PostgresStatement statement);
    PostgresResult send_statements();
    void send_rows();
    void copy(const std::string& target, std::string& rows);
    PostgresResult count(PostgresResult result);
    void end_stuck_writer();
    void renew();

    std::string url_;
    std::unique_ptr<PostgresLink> link_;
    std::uint64_t sessions_ = 0;
    bool is_in_transaction_ = false;
    bool has_claim_ = false;
    Duration lock_wait_ = std::chrono::minutes(1);
    std::int64_t changes_ = 0;
    std::uint64_t cursors_ = 0;
    /// What waits to be sent, in this order. Rows are by their target.
    std::vector<PostgresStatement> statements_;
    std::size_t statement_bytes_ = 0;
    std::map<std::string, Appended> appended_;
};

/// Null for SpatiaLite.
inline Postgres* as_postgres(Database& database) {
    return database.is_shared() ? static_cast<Postgres*>(&database) : nullptr;
}

}  // namespace didban::store
