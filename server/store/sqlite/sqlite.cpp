#include "store/sqlite/sqlite.hpp"

#include <sqlite3.h>

#include <spatialite/gaiageo.h>

#include <spatialite.h>

#include <cstring>
#include <thread>

#include "store/repositories/rows.hpp"
#include "store/sqlite/checkpointer.hpp"
#include "store/sqlite/geometry_blob.hpp"

namespace didban::store {
namespace {

/// A longer log saves writing, because a page that changes often is copied to the file only once.
constexpr int log_pages_a_checkpoint = 4000;

[[noreturn]] void fail_on(sqlite3* connection) {
    const int code = sqlite3_errcode(connection);
    const char* file = sqlite3_db_filename(connection, "main");
    const std::string place = file != nullptr ? file : "the store";
    if (code == SQLITE_BUSY) {
        throw StoreBusy(place + " is locked by another program; finish its edit or import");
    }
    const int system_error = code == SQLITE_IOERR ? sqlite3_system_errno(connection) : 0;
    fail("{}: {}{}", place, sqlite3_errmsg(connection),
         system_error != 0 ? fmt::format(" ({})", std::strerror(system_error)) : "");
}

class SqliteCursor final : public Cursor {
public:
    explicit SqliteCursor(sqlite3_stmt* statement) : statement_(statement) {}
    ~SqliteCursor() override { sqlite3_reset(statement_); }

    void bind(const Parameter& parameter) override {
        ++bound_;
        if (const auto* whole = std::get_if<std::int64_t>(&parameter)) {
            sqlite3_bind_int64(statement_, bound_, *whole);
        } else if (const auto* number = std::get_if<double>(&parameter)) {
            sqlite3_bind_double(statement_, bound_, *number);
        } else if (const auto* text = std::get_if<std::string_view>(&parameter)) {
            sqlite3_bind_text64(statement_, bound_, text->empty() ? "" : text->data(), text->size(),
                                SQLITE_TRANSIENT, SQLITE_UTF8);
        } else if (const auto* blob = std::get_if<Blob>(&parameter)) {
            sqlite3_bind_blob64(statement_, bound_, blob->bytes.data(), blob->bytes.size(), SQLITE_TRANSIENT);
        } else {
            sqlite3_bind_null(statement_, bound_);
        }
    }

    bool next() override {
        const int result = sqlite3_step(statement_);
        if (result != SQLITE_ROW && result != SQLITE_DONE) {
            fail_on(sqlite3_db_handle(statement_));
        }
        return result == SQLITE_ROW;
    }

    bool is_null(int column) const override { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }
    std::int64_t integer(int column) const override { return sqlite3_column_int64(statement_, column); }
    double real(int column) const override { return sqlite3_column_double(statement_, column); }

    std::string_view bytes(int column) const override {
        const auto* first = static_cast<const char*>(sqlite3_column_blob(statement_, column));
        return {first, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
    }

    Value value(int column) const override {
        switch (sqlite3_column_type(statement_, column)) {
            case SQLITE_NULL: return {};
            case SQLITE_INTEGER: return integer(column);
            case SQLITE_FLOAT: return real(column);
            default: return std::string(bytes(column));
        }
    }

private:
    sqlite3_stmt* statement_;
    int bound_ = 0;
};

}  // namespace

Sqlite::Sqlite(const std::filesystem::path& path, bool create) {
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (create ? SQLITE_OPEN_CREATE : 0);
    if (sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &connection_, flags, nullptr) != SQLITE_OK) {
        const int error = sqlite3_system_errno(connection_);
        sqlite3_close(connection_);
        fail("cannot open {}: {}", path.string(), std::strerror(error));
    }
    wait_for_locks(std::chrono::seconds(60));
}

Sqlite::~Sqlite() {
    checkpointer_.reset();
    for (const auto& [sql, statement] : statements_) {
        sqlite3_finalize(statement);
    }
    sqlite3_close(connection_);
    if (spatialite_ != nullptr) {
        spatialite_cleanup_ex(spatialite_);
    }
}

void Sqlite::load_spatialite() {
    if (spatialite_ == nullptr) {
        spatialite_ = spatialite_alloc_connection();
        spatialite_init_ex(connection_, spatialite_, 0);
    }
}

void Sqlite::begin_writing() {
    if (!is_ready_to_write_) {
        // SqliteSpatialIndex does the work of SpatiaLite's triggers.
        sqlite3_db_config(connection_, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
        run_script(
            "PRAGMA synchronous = FULL; PRAGMA cache_size = -24000; PRAGMA temp_store = MEMORY; "
            "PRAGMA journal_size_limit = 50000000; PRAGMA secure_delete = FAST");
        const auto after_commit = [](void* self, sqlite3*, const char*, int pages) {
            static_cast<Sqlite*>(self)->note_log_size(pages);
            return SQLITE_OK;
        };
        sqlite3_wal_hook(connection_, after_commit, this);
        is_ready_to_write_ = true;
    }
    run("BEGIN IMMEDIATE");
}

StoreVersion Sqlite::begin_writing_and_read_version(WriteLock /*lock*/) {
    begin_writing();
    return {.revision = get_meta(*this, "revision").value_or(0)};
}

std::string Sqlite::in_json_array(std::string_view column) const {
    return fmt::format("{} IN (SELECT value FROM json_each(?))", column);
}

Query Sqlite::extra_column_types(std::string_view table) {
    return query(fmt::format(
        "SELECT key, min(type = 'integer'), min(type IN ('integer', 'real')), min(type IN ('true', 'false')) "
        "FROM {}, json_each(extra) AS item WHERE NOT retired GROUP BY key ORDER BY min(item.id), key",
        table));
}

void Sqlite::commit() {
    flush();
    run("COMMIT");
}

void Sqlite::roll_back() {
    background_commit_.abandon();
    spatial_index_.discard();
    if (sqlite3_get_autocommit(connection_) == 0) {
        run("ROLLBACK");
    }
}

void Sqlite::wait_for_locks(Duration longest) {
    longest_wait_ = longest;
    const auto when_busy = [](void* self, int tries) {
        return static_cast<Sqlite*>(self)->wait_for_another_try(tries) ? 1 : 0;
    };
    sqlite3_busy_handler(connection_, when_busy, this);
}

// SQLite's own handler soon sleeps for 100 ms at a time, although most locks are held for a few milliseconds.
bool Sqlite::wait_for_another_try(int tries) {
    using namespace std::chrono_literals;
    const auto now = std::chrono::steady_clock::now();
    if (tries == 0) {
        waiting_since_ = now;
    }
    if (now - waiting_since_ >= longest_wait_) {
        return false;
    }
    std::this_thread::sleep_for(now - waiting_since_ < 100ms ? 100us : 2ms);
    return true;
}

void Sqlite::note_log_size(int pages) {
    if (pages < log_pages_a_checkpoint) {
        return;
    }
    try {
        if (!checkpointer_) {
            checkpointer_ = std::make_unique<Checkpointer>(sqlite3_db_filename(connection_, "main"));
        }
        checkpointer_->request();
    } catch (const std::system_error&) {
        // No thread could be started, and an exception must not pass through SQLite.
        sqlite3_wal_checkpoint(connection_, nullptr);
    }
}

void Sqlite::leave_untouched() {
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

std::unique_ptr<Cursor> Sqlite::prepare(std::string_view sql, bool /*is_long*/) {
    if (background_commit_.is_running()) {
        return background_commit_.prepare(sql);
    }
    auto known = statements_.find(sql);
    if (known == statements_.end()) {
        sqlite3_stmt* statement = nullptr;
        if (sqlite3_prepare_v3(connection_, sql.data(), static_cast<int>(sql.size()),
                               SQLITE_PREPARE_PERSISTENT, &statement, nullptr) != SQLITE_OK) {
            fail_on(connection_);
        }
        known = statements_.emplace(sql, statement).first;
    }
    return std::make_unique<SqliteCursor>(known->second);
}

void Sqlite::run_script(const std::string& sql) {
    flush();
    if (sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
        fail_on(connection_);
    }
}

std::int64_t Sqlite::last_row_id() {
    flush();
    return sqlite3_last_insert_rowid(connection_);
}

std::int64_t Sqlite::changes() {
    flush();
    return sqlite3_total_changes64(connection_);
}

std::string Sqlite::encode(const Geometry& geometry) const {
    return to_blob(geometry);
}

Geometry Sqlite::decode(std::string_view bytes) const {
    return from_blob(bytes);
}

void Sqlite::check_structure() {
    const auto expect_ok = [](Query row) {
        if (row.next() && row.bytes(0) != "ok") {
            fail("{}", row.bytes(0));
        }
    };
    expect_ok(query("PRAGMA integrity_check(1)"));
    for (Query index = query("SELECT name FROM sqlite_schema WHERE sql LIKE '% USING rtree%'");
         index.next();) {
        expect_ok(query("SELECT rtreecheck(?)", index.bytes(0)));
    }
    if (integer("SELECT (SELECT count(*) FROM tracks) - (SELECT count(*) FROM track_extents)") != 0) {
        fail("the index of tracks by place and time does not match them");
    }
}

}  // namespace didban::store
