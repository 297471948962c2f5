#include "store/migrations.hpp"

#include <thread>

#include "store/repositories/rows.hpp"
#include "util/embedded.hpp"

namespace didban::store {
namespace {

constexpr std::int64_t application_id = 0x44494442;  // "DIDB"

[[noreturn]] void refuse_newer(const std::string& store, std::size_t version, std::size_t latest) {
    refuse("{} has format version {}, from a newer Didban; this one reads up to version {}. Upgrade Didban.",
           store, version, latest);
}

std::size_t checked_version(Postgres& database, std::size_t latest) {
    const std::size_t version =
        database.integer("SELECT to_regclass('tracks') IS NOT NULL AND to_regclass('meta') IS NOT NULL") != 0
            ? get_meta(database, "version").value_or(0)
            : 0;
    if (version > latest) {
        refuse_newer("the PostgreSQL store", version, latest);
    }
    return version;
}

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
    refuse_newer(path.string(), version, latest);
}

/// SQLite does not wait for its locks on this change, and two commands may create a store at once.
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

std::vector<std::string> built_in_migrations(std::string_view folder) {
    std::vector<std::string> scripts;
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(folder)) {
            scripts.emplace_back(file.text);
        }
    }
    return scripts;
}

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

void migrate(Postgres& database, bool create) {
    static const std::vector<std::string> scripts = built_in_migrations("schemas/postgres/migrations/");
    const std::size_t version = checked_version(database, scripts.size());
    if (version == scripts.size()) {
        return;
    }
    if (version == 0 && !create) {
        refuse(
            "that database holds no store; make one with `didban serve`, `didban import` or `didban "
            "migrate`");
    }
    database.begin_writing();
    for (std::size_t done = checked_version(database, scripts.size()); done < scripts.size(); ++done) {
        database.run_script((done == 0 ? std::string(embedded_file("schemas/postgres/history.sql")) : "") +
                            scripts[done]);
    }
    set_meta(database, "version", std::ssize(scripts));
    database.commit();
}

void add_months(Postgres& database) {
    database.run("SELECT add_months()");
    for (Query shard = database.query("SELECT name FROM shards"); shard.next();) {
        database.run("SELECT added FROM months_added_on_" + shard.text(0));
    }
}

}  // namespace didban::store
