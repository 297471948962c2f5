#pragma once

#include <filesystem>
#include <map>

#include "store/database.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace didban::store {

class Sqlite final : public Database {
public:
    Sqlite(const std::filesystem::path& path, bool create);
    ~Sqlite() override;
    Sqlite(const Sqlite&) = delete;
    Sqlite& operator=(const Sqlite&) = delete;

    /// For migrations, which call SpatiaLite's functions.
    void load_spatialite();

    /// Closing will not fold the write-ahead log into the file.
    void leave_untouched();

    void run_script(const std::string& sql) override;
    bool is_shared() const override { return false; }
    void begin_reading() override { run("BEGIN"); }
    void begin_writing() override;
    void commit() override { run("COMMIT"); }
    void roll_back() override;
    void wait_for_locks(Duration longest) override;
    std::int64_t changes() override;
    std::string encode(const Geometry& geometry) const override;
    Geometry decode(std::string_view bytes) const override;
    void check_structure() override;

    std::int64_t last_row_id() const;

private:
    std::unique_ptr<Cursor> prepare(std::string_view sql, bool is_long) override;

    sqlite3* connection_ = nullptr;
    void* spatialite_ = nullptr;
    bool is_ready_to_write_ = false;
    std::map<std::string, sqlite3_stmt*, std::less<>> statements_;
};

}  // namespace didban::store
