#include "store/database.hpp"

#include <sqlite3.h>

#include <spatialite/gaiageo.h>

#include <spatialite.h>

#include <cstring>

namespace didban {
namespace {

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

}  // namespace

Query::~Query() {
    sqlite3_reset(statement_);
}

void Query::bind(std::int64_t number) {
    sqlite3_bind_int64(statement_, ++bound_, number);
}

void Query::bind(double number) {
    sqlite3_bind_double(statement_, ++bound_, number);
}

void Query::bind(std::string_view text) {
    sqlite3_bind_text64(statement_, ++bound_, text.empty() ? "" : text.data(), text.size(), SQLITE_TRANSIENT,
                        SQLITE_UTF8);
}

void Query::bind(Blob blob) {
    sqlite3_bind_blob64(statement_, ++bound_, blob.bytes.empty() ? nullptr : blob.bytes.data(),
                        blob.bytes.size(), SQLITE_TRANSIENT);
}

void Query::bind(std::nullopt_t) {
    sqlite3_bind_null(statement_, ++bound_);
}

void Query::bind_value(const Value& value) {
    std::visit(
        [this]<typename T>(const T& held) {
            if constexpr (std::is_same_v<T, std::monostate>) {
                bind(std::nullopt);
            } else if constexpr (std::is_same_v<T, Time>) {
                bind(to_rfc3339(held));
            } else {
                bind(held);
            }
        },
        value);
}

bool Query::next() {
    const int result = sqlite3_step(statement_);
    if (result != SQLITE_ROW && result != SQLITE_DONE) {
        fail_on(sqlite3_db_handle(statement_));
    }
    return result == SQLITE_ROW;
}

bool Query::is_null(int column) const {
    return sqlite3_column_type(statement_, column) == SQLITE_NULL;
}

std::int64_t Query::integer(int column) const {
    return sqlite3_column_int64(statement_, column);
}

double Query::real(int column) const {
    return sqlite3_column_double(statement_, column);
}

std::string_view Query::bytes(int column) const {
    const auto* first = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    return {first, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

std::optional<std::string> Query::optional_text(int column) const {
    return is_null(column) ? std::nullopt : std::optional(text(column));
}

Value Query::value(int column) const {
    switch (sqlite3_column_type(statement_, column)) {
        case SQLITE_NULL: return {};
        case SQLITE_INTEGER: return integer(column);
        case SQLITE_FLOAT: return real(column);
        default: return text(column);
    }
}

Database::Database(const std::filesystem::path& path, bool create) {
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (create ? SQLITE_OPEN_CREATE : 0);
    if (sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &connection_, flags, nullptr) != SQLITE_OK) {
        const int error = sqlite3_system_errno(connection_);
        sqlite3_close(connection_);
        fail("cannot open {}: {}", path.string(), std::strerror(error));
    }
    wait_for_locks(std::chrono::seconds(60));
}

Database::~Database() {
    for (const auto& [sql, statement] : statements_) {
        sqlite3_finalize(statement);
    }
    sqlite3_close(connection_);
    if (spatialite_ != nullptr) {
        spatialite_cleanup_ex(spatialite_);
    }
}

void Database::load_spatialite() {
    if (spatialite_ == nullptr) {
        spatialite_ = spatialite_alloc_connection();
        spatialite_init_ex(connection_, spatialite_, 0);
    }
}

void Database::disable_triggers() {
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
}

void Database::wait_for_locks(Duration longest) {
    sqlite3_busy_timeout(connection_, static_cast<int>(longest.count()));
}

void Database::leave_untouched() {
    sqlite3_db_config(connection_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

sqlite3_stmt* Database::prepare(std::string_view sql) {
    if (const auto known = statements_.find(sql); known != statements_.end()) {
        return known->second;
    }
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v3(connection_, sql.data(), static_cast<int>(sql.size()), SQLITE_PREPARE_PERSISTENT,
                           &statement, nullptr) != SQLITE_OK) {
        fail_on(connection_);
    }
    return statements_.emplace(sql, statement).first->second;
}

void Database::run_script(const std::string& sql) {
    if (sqlite3_exec(connection_, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
        fail_on(connection_);
    }
}

std::int64_t Database::last_row_id() const {
    return sqlite3_last_insert_rowid(connection_);
}

std::int64_t Database::changes() const {
    return sqlite3_total_changes64(connection_);
}

bool Database::in_transaction() const {
    return sqlite3_get_autocommit(connection_) == 0;
}

}  // namespace didban
