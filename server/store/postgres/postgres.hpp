#pragma once

#include <functional>
#include <set>

#include "store/database.hpp"
#include "store/postgres/postgres_commit_log.hpp"
#include "store/postgres/postgres_link.hpp"
#include "store/postgres/postgres_spatial_index.hpp"
#include "store/postgres/postgres_track_tables.hpp"

namespace didban::store {

/// Between transactions, a broken session is replaced by a new one with whichever server now takes writes.
class Postgres final : public Database {
public:
    explicit Postgres(std::string url);
    ~Postgres() override;

    void run_script(const std::string& sql) override;
    SpatialIndex& spatial_index() override { return spatial_index_; }
    TrackTables& track_tables() override { return track_tables_; }
    CommitLog* commit_log() override { return &commit_log_; }
    std::string in_json_array(std::string_view column) const override;
    Query extra_column_types(std::string_view table) override;
    void begin_reading() override;
    void begin_writing() override;
    StoreVersion begin_writing_and_read_version(WriteLock lock) override;
    void commit() override;
    void commit_in_background(std::function<void()> on_committed) override;
    void roll_back() override;
    void wait_for_locks(Duration longest) override { lock_wait_ = longest; }
    bool claim(std::string_view name) override;
    void flush() override;
    std::int64_t changes() override;
    std::string encode(const Geometry& geometry) const override;
    Geometry decode(std::string_view bytes) const override;
    void check_structure() override {}

    /// Lets other nodes end any session of this process that hangs with the writers' lock.
    static void mark_process_as_server();

    /// Begins a transaction that holds up no writer. It may change only rows that no writer changes.
    void begin_without_lock();

    /// Starts a row, which is complete once the caller has bound its values as start_copy_row() describes.
    /// Such rows are sent together in one COPY, just before the next other statement.
    Query append(std::string_view table, std::string_view columns);

    /// While this is true, statements change only rows that no other node changes at the same time. They
    /// then need no place in the order of commits.
    void set_writes_own_rows(bool own_rows) { writes_own_rows_ = own_rows; }

private:
    class Rows;

    struct Appended {
        std::vector<PostgresType> types;
        std::string rows;
    };

    std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) override;
    std::vector<PostgresStatement> statements_to_begin() const;
    /// `reads` are sent together with BEGIN, which saves a round trip. Returns their rows.
    std::vector<Query> begin_writing_with(WriteLock lock, const std::vector<PostgresStatement>& reads);
    void take_order_lock_for(const PostgresStatement& statement);
    void finish_background_commit();
    Query rows_of(PostgresResult result);
    PostgresResult execute(const std::function<PostgresResult(PostgresLink&)>& work);
    PostgresResult execute(PostgresStatement statement);
    void enqueue(PostgresStatement statement);
    PostgresResult send_statements();
    void send_rows();
    void copy(const std::string& target, std::string& rows);
    PostgresResult count(PostgresResult result);
    void end_stuck_writer();
    static PostgresResult limit_idle_time(PostgresLink& link);
    void renew();

    std::string url_;
    std::unique_ptr<PostgresLink> link_;
    std::uint64_t sessions_ = 0;
    bool is_in_transaction_ = false;
    WriteLock lock_ = WriteLock::exclusive;
    bool needs_order_lock_ = false;
    bool writes_own_rows_ = false;
    /// It is set while the answers to a commit in the background are still unread.
    std::function<void()> on_committed_;
    bool may_hold_session_lock_ = false;
    bool has_tried_claim_ = false;
    std::set<std::uint64_t> claims_;
    Duration lock_wait_ = std::chrono::minutes(1);
    std::int64_t changes_ = 0;
    std::uint64_t cursors_ = 0;
    /// These wait to be sent: first the statements, then the rows for each table.
    std::vector<PostgresStatement> statements_;
    std::size_t statement_bytes_ = 0;
    std::map<std::string, Appended> appended_;
    PostgresSpatialIndex spatial_index_{*this};
    PostgresTrackTables track_tables_{*this};
    PostgresCommitLog commit_log_{*this};
};

}  // namespace didban::store
