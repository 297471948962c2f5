#include "store/postgres/postgres_migrations.hpp"

#include "store/migrations.hpp"
#include "store/repositories/rows.hpp"
#include "util/embedded.hpp"

namespace didban::store {
namespace {

std::size_t checked_version(Postgres& database, std::size_t latest) {
    // to_regclass() answers from a cache, which may not show the tables that another node made while this one
    // waited for the writers' lock.
    const std::int64_t tables = database.integer(
        "SELECT count(*) FROM pg_class WHERE relname IN ('tracks', 'meta') AND pg_table_is_visible(oid)");
    const std::size_t version = tables == 2 ? get_meta(database, "version").value_or(0) : 0;
    if (version > latest) {
        refuse_newer_store("the PostgreSQL store", version, latest);
    }
    return version;
}

}  // namespace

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

// A new partition would have to wait for a backup, and all writers with it. Its rows have a place without.
std::string add_months_statement() {
    return fmt::format("SELECT add_months() WHERE pg_try_advisory_xact_lock({})", backup_lock);
}

void add_months(Postgres& database) {
    database.run(add_months_statement());
    for (Query shard = database.query("SELECT name FROM shards"); shard.next();) {
        database.run("SELECT added FROM months_added_on_" + shard.text(0));
    }
}

bool has_unfinished_restore(Postgres& database) {
    return database.integer("SELECT to_regclass('unfinished_restore') IS NOT NULL") != 0;
}

std::string shard_owner(Postgres& store, const std::string& shard) {
    std::string owner = store_id(store) + "/" + shard;
    if (const std::optional<std::int64_t> restore = get_meta(store, restored_mark)) {
        owner += fmt::format("/{}", *restore);
    }
    return owner;
}

std::unique_ptr<Database> open_postgres(const std::string& url, bool create) {
    auto database = std::make_unique<Postgres>(url);
    if (has_unfinished_restore(*database)) {
        refuse(
            "a restore into this database has not finished; if it was cut off, run `didban restore` again");
    }
    migrate(*database, create);
    if (get_meta(*database, unfinished_mark)) {
        refuse("a copy into this store was cut off; run `didban migrate` again to finish it");
    }
    return database;
}

}  // namespace didban::store
