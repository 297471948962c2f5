#pragma once

#include <filesystem>
#include <map>

#include "store/database.hpp"
#include "store/sqlite/background_commit.hpp"
#include "store/sqlite/sqlite_spatial_index.hpp"
#include "store/sqlite/sqlite_track_tables.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace didban::store {

class Checkpointer;

class Sqlite final : public Database {
public:
    Sqlite(const std::filesystem::path& path, bool create);
    ~Sqlite() override;
    Sqlite(const Sqlite&) = delete;
    Sqlite& operator=(const Sqlite&) = delete;

    /// Makes SpatiaLite's SQL functions available. Only migrations need them.
    void load_spatialite();

    /// Stops SQLite from copying the write-ahead log into the file when the connection closes.
    void leave_untouched();

    void run_script(const std::string& sql) override;
    SqliteSpatialIndex& spatial_index() override { return spatial_index_; }
    TrackTables& track_tables() override { return track_tables_; }
    CommitLog* commit_log() override { return nullptr; }
    std::string in_json_array(std::string_view column) const override;
    Query extra_column_types(std::string_view table) override;
    void begin_reading() override { run("BEGIN"); }
    void begin_writing() override;
    StoreVersion begin_writing_and_read_version(WriteLock lock) override;
    void commit() override;
    void commit_in_background(std::function<void()> on_committed) override {
        background_commit_.start(std::move(on_committed));
    }
    void roll_back() override;
    void wait_for_locks(Duration longest) override;
    bool claim(std::string_view /*share*/) override { return true; }
    void flush() override { background_commit_.finish(); }
    std::int64_t changes() override;
    std::string encode(const Geometry& geometry) const override;
    Geometry decode(std::string_view bytes) const override;
    void check_structure() override;

    std::int64_t last_row_id();

private:
    std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) override;
    bool wait_for_another_try(int tries);
    void note_log_size(int pages);

    sqlite3* connection_ = nullptr;
    Duration longest_wait_{};
    std::chrono::steady_clock::time_point waiting_since_;
    std::unique_ptr<Checkpointer> checkpointer_;
    void* spatialite_ = nullptr;
    bool is_ready_to_write_ = false;
    std::map<std::string, sqlite3_stmt*, std::less<>> statements_;
    SqliteSpatialIndex spatial_index_{*this};
    SqliteTrackTables track_tables_{*this};
    BackgroundCommit background_commit_{*this};
};

}  // namespace didban::store
