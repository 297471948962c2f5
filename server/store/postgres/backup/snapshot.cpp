#include "store/postgres/backup/snapshot.hpp"

#include <libpq-fe.h>

#include <set>

#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/shards/shard_link.hpp"
#include "store/repositories/rows.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

std::vector<std::string> texts_from(Query rows) {
    return all_rows(std::move(rows), [](const Query& row) { return row.text(0); });
}

std::map<std::string, std::string> regions_by_shard(Postgres& primary) {
    std::map<std::string, std::string> shards;
    for (Query row = primary.query("SELECT name, regions FROM shards"); row.next();) {
        shards[row.text(0)] = row.text(1);
    }
    return shards;
}

/// Returns the address at which the primary reaches the shard, without the options that only postgres_fdw
/// has.
std::string url_of_shard(Postgres& primary, const std::string& name) {
    PostgresSettings given;
    for (Query row = primary.query(
             "SELECT option_name, option_value FROM pg_foreign_server LEFT JOIN pg_user_mappings mapping "
             "ON srvid = pg_foreign_server.oid AND usename = current_user, "
             "pg_options_to_table(srvoptions || umoptions) WHERE pg_foreign_server.srvname = ?",
             "didban_" + name);
         row.next();) {
        given[row.text(0)] = row.text(1);
    }
    PostgresSettings settings;
    const std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)> known(PQconndefaults(),
                                                                               PQconninfoFree);
    for (const PQconninfoOption* option = known.get(); option != nullptr && option->keyword != nullptr;
         ++option) {
        settings.insert(given.extract(option->keyword));
    }
    return postgres_url(settings);
}

/// Returns the quoted names of the relations in the store's schema that meet the condition.
std::vector<std::string> relations_where(Postgres& database, std::string_view condition) {
    return texts_from(database.query(
        fmt::format("SELECT format('%I.%I', current_schema(), relname) FROM pg_class WHERE "
                    "relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()) AND {}",
                    condition)));
}

constexpr std::string_view holds_history =
    "oid IN (SELECT inhrelid FROM pg_inherits WHERE inhparent = 'tracks_here'::regclass)";

}  // namespace

void Snapshot::Server::begin() {
    database->begin_reading();
    snapshot = texts_from(database->query("SELECT pg_export_snapshot(), "
                                          "set_config('idle_in_transaction_session_timeout', '0', TRUE), "
                                          "pg_advisory_xact_lock_shared(?)",
                                          backup_lock))
                   .at(0);
}

Snapshot::Snapshot(const std::string& url) : primary_{url, std::make_unique<Postgres>(url), ""} {
    contents_.shards = regions_by_shard(*primary_.database);
    for (const auto& [name, regions] : contents_.shards) {
        connect_to_shard(name);
    }
    const auto version_of = [](const Server& server) {
        return static_cast<int>(
            server.database->integer("SELECT current_setting('server_version_num')::integer / 10000"));
    };
    int newest = version_of(primary_);
    for (const auto& [name, shard] : shards_) {
        newest = std::max(newest, version_of(shard));
    }
    contents_.tool_version = expect_tool("pg_dump", newest);
    begin_together();
    describe();
}

Snapshot::~Snapshot() = default;

void Snapshot::connect_to_shard(const std::string& name) {
    Server& shard = shards_[name];
    shard.url = url_of_shard(*primary_.database, name);
    const std::string owner = shard_owner(*primary_.database, name);
    try {
        shard.database = std::make_unique<Postgres>(shard.url);
        // From this machine, an address such as localhost may lead to another server than from the primary.
        if (shard.database->integer("SELECT 1 FROM shard_of WHERE owner = ?", owner) == 0) {
            fail("its address leads to another store's shard");
        }
    } catch (const SystemError& error) {
        fail("the shard {} cannot be read from this machine, so no backup was made: {}", name, error.what());
    }
}

// A fix that goes to a shard stays on the primary until the shard has it, so the primary's snapshot comes
// first. The writers' lock keeps anything newer than that from reaching a shard before its own snapshot.
void Snapshot::begin_together() {
    Postgres lock(primary_.url);
    lock.begin_writing();
    // If a server or this process hangs now, PostgreSQL ends this session, and dispatch goes on.
    lock.run_script("SET LOCAL idle_in_transaction_session_timeout = '1s'");
    primary_.begin();
    for (auto& [name, shard] : shards_) {
        shard.begin();
    }
    try {
        lock.commit();
    } catch (const SystemError&) {
        fail("the database servers took over a second to begin the backup, so it was given up; try again");
    }
    if (regions_by_shard(*primary_.database) != contents_.shards) {
        fail("a shard was added while the backup began; try again");
    }
}

void Snapshot::describe() {
    Query row = primary_.database->query(
        "SELECT current_schema(), nspname FROM pg_extension JOIN pg_namespace ON pg_namespace.oid = "
        "extnamespace WHERE extname = 'postgis'");
    row.next();
    contents_.schema = row.text(0);
    contents_.postgis_schema = row.text(1);
    std::set<std::string> months;
    for (const auto& [name, shard] : shards_) {
        contents_.shard_schemas[name] = texts_from(shard.database->query("SELECT current_schema()")).at(0);
        for (const std::string& month : texts_from(shard.database->query(fmt::format(
                 "SELECT right(relname, 7) FROM pg_class WHERE relname ~ '[0-9]$' AND {}", holds_history)))) {
            months.insert(month);
        }
    }
    contents_.months = join({months.begin(), months.end()}, ",");
}

Findings Snapshot::check(Duration track_gap) {
    // The check reads each shard through this link, and so sees what the dump will hold.
    for (const auto& [name, shard] : shards_) {
        ShardLink(*primary_.database, name, Patience::long_query).read_from_snapshot(shard.snapshot);
    }
    Findings findings = HistoryReader(*primary_.database, track_gap).check();
    // A link that broke has been opened again, outside the snapshot.
    for (const auto& [name, shard] : shards_) {
        if (ShardLink(*primary_.database, name, Patience::brief)
                .query("SELECT NULL, NULL, NULL WHERE current_setting('transaction_isolation') = 'repeatable "
                       "read'")
                .empty()) {
            fail("the connection to the shard {} broke, so no backup was made; try again", name);
        }
    }
    return findings;
}

void Snapshot::dump_primary(const ByteSink& output) {
    // With --schema, pg_dump leaves out the foreign servers and their passwords.
    std::vector<std::string> options{
        "--format=custom", "--snapshot=" + primary_.snapshot,
        "--schema=" + texts_from(primary_.database->query("SELECT quote_ident(current_schema())")).at(0)};
    for (const std::string& table :
         relations_where(*primary_.database, "(relkind = 'f' OR relname = 'spatial_ref_sys')")) {
        options.push_back("--exclude-table=" + table);
    }
    run_pg_dump(primary_.url, options, output);
}

void Snapshot::dump_shard(const std::string& name, const ByteSink& output) {
    const Server& shard = shards_.at(name);
    std::vector<std::string> options{"--format=custom", "--snapshot=" + shard.snapshot, "--data-only",
                                     "--load-via-partition-root"};
    for (const std::string& table : relations_where(*shard.database, holds_history)) {
        options.push_back("--table=" + table);
    }
    try {
        run_pg_dump(shard.url, options, output);
    } catch (const SystemError& error) {
        fail("while dumping the shard {}: {}", name, error.what());
    }
}

}  // namespace didban::store
