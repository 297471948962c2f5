#include "store/sqlite/sqlite_migrations.hpp"

#include <thread>

#include "util/file.hpp"

namespace didban::store {
namespace {

constexpr std::int64_t application_id = 0x44494442;  // "DIDB"

std::size_t checked_version(Sqlite& database, const std::filesystem::path& path, std::size_t latest) {
    Query row = database.query(
        "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_schema) "
        "FROM pragma_user_version, pragma_application_id");
    row.next();
    const auto version = static_cast<std::size_t>(row.integer(0));
    const bool foreign = row.integer(1) != application_id && row.integer(2) > 0;
    if (!foreign && version <= latest) {
        return version;
    }
    std::error_code missing;
    if (const auto log_size = std::filesystem::file_size(path.string() + "-wal", missing);
        !missing && log_size > 0) {
        database.leave_untouched();
    }
    if (foreign) {
        refuse("{} is not a Didban store; choose another folder with --data", path.string());
    }
    refuse_newer_store(path.string(), version, latest);
}

/// Retries, because SQLite does not wait for locks here, and two commands may create a store at once.
void use_write_ahead_log(Sqlite& database) {
    for (int tries = 0;; ++tries) {
        try {
            return database.run_script("PRAGMA journal_mode = WAL");
        } catch (const StoreBusy&) {
            if (tries == 100) {
                throw;
            }
            std::this_thread::sleep_for(Duration(20));
        }
    }
}

}  // namespace

void migrate(Sqlite& database, const std::filesystem::path& path, const std::vector<std::string>& scripts) {
    if (checked_version(database, path, scripts.size()) == scripts.size()) {
        return;
    }
    database.load_spatialite();
    database.run_script("PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL");
    use_write_ahead_log(database);
    database.run("BEGIN IMMEDIATE");
    try {
        // Another process may have done the work while this one waited for the lock.
        for (std::size_t done = checked_version(database, path, scripts.size()); done < scripts.size();
             ++done) {
            database.run_script(scripts[done]);
        }
        database.run_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}; COMMIT",
                                        application_id, scripts.size()));
    } catch (...) {
        database.roll_back();
        throw;
    }
}

std::unique_ptr<Database> open_sqlite(const std::filesystem::path& path, bool create) {
    if (!std::filesystem::exists(path)) {
        if (!create) {
            refuse(
                "there is no store at {}; name its folder with --data, or make one with `didban serve` or "
                "`didban import`",
                path.string());
        }
        make_private_file(path);
    }
    auto database = std::make_unique<Sqlite>(path, false);
    migrate(*database, path, built_in_migrations());
    return database;
}

}  // namespace didban::store
