#include "store/postgres/backup/restore.hpp"

#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/shards.hpp"
#include "store/postgres/shards/waiting_fixes.hpp"
#include "store/repositories/rows.hpp"
#include "util/hash.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

constexpr std::uint64_t restore_lock = stable_hash("didban restore") >> 1;

/// Selects a DROP statement for each table, view, sequence and function of the schema, except those of
/// extensions, and for each server of a shard.
constexpr std::string_view select_drops = R"(
    SELECT format('DROP %s IF EXISTS %s CASCADE', type, identity) FROM pg_depend, pg_identify_object(classid, objid, 0)
    WHERE refclassid = 'pg_namespace'::regclass AND classid IN ('pg_class'::regclass, 'pg_proc'::regclass)
        AND refobjid = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
        AND (classid, objid) NOT IN (SELECT classid, objid FROM pg_depend WHERE deptype = 'e')
        AND objid IS DISTINCT FROM to_regclass('unfinished_restore')::oid
    UNION ALL SELECT format('DROP SERVER %I CASCADE', srvname) FROM pg_foreign_server
    WHERE starts_with(srvname, 'didban_'))";

bool is_empty_database(Postgres& database) {
    return !database.query(select_drops).next() && !has_unfinished_restore(database);
}

std::string quoted_name(Postgres& database, const std::string& name) {
    return first_row(database.query("SELECT quote_ident(?)", name),
                     [](const Query& row) { return row.text(0); })
        .value_or("");
}

/// A dump names its schemas, so they must be the same here.
void prepare_schemas(Postgres& database, const DumpContents& contents) {
    if (database.integer("SELECT current_schema() = ?", contents.schema) == 0) {
        refuse("the backup is of the schema {0}; create it in each database, and put it first in search_path",
               printable(contents.schema));
    }
    database.run_script("CREATE EXTENSION IF NOT EXISTS postgis SCHEMA " +
                        quoted_name(database, contents.postgis_schema));
}

/// Besides an empty database, a shard may be one that an earlier try of this same restore has set up.
void expect_free_shard(const std::string& name, const std::string& url, std::int64_t restore_id) {
    try {
        Postgres shard(url);
        const bool is_own = shard.integer("SELECT to_regclass('shard_of') IS NOT NULL") != 0 &&
                            shard.integer("SELECT 1 FROM shard_of WHERE owner LIKE ?",
                                          fmt::format("%/{}/{}", name, restore_id)) != 0;
        if (!is_own && !is_empty_database(shard)) {
            refuse(
                "the database for the shard {} is not empty, and nothing was changed; give it an empty one",
                name);
        }
    } catch (const SystemError& error) {
        fail("the database for the shard {} cannot be used, and nothing was changed: {}", name, error.what());
    }
}

/// pg_restore would load nothing from the dump of another schema, and still succeed.
void expect_shard_schemas(Postgres& target, const DumpContents& contents,
                          const std::map<std::string, std::string>& shard_urls) {
    for (const auto& [name, schema] : contents.shard_schemas) {
        std::optional<Postgres> shard;
        if (const auto given = shard_urls.find(name); given != shard_urls.end()) {
            shard.emplace(given->second);
        }
        if ((shard ? *shard : target).integer("SELECT current_schema() = ?", schema) == 0) {
            refuse(
                "the shard {0} had its history in the schema {1}, and nothing was changed; give it a "
                "database with --shard that has this schema first in search_path",
                printable(name), printable(schema));
        }
    }
}

/// Marks the database as unfinished, and removes what an earlier try has left. Returns the restore's number.
std::int64_t begin_restore(Postgres& target, const DumpContents& contents,
                           const std::map<std::string, std::string>& shard_urls) {
    if (target.integer("SELECT pg_try_advisory_lock(?)", restore_lock) == 0) {
        refuse(
            "another `didban restore` is writing to that database; if it was cut off, try again in a minute");
    }
    target.begin_writing();
    if (has_unfinished_restore(target)) {
        for (const std::string& drop :
             all_rows(target.query(select_drops), [](const Query& row) { return row.text(0); })) {
            target.run_script(drop);
        }
    } else if (is_empty_database(target)) {
        target.run_script("CREATE TABLE unfinished_restore AS SELECT (random() * 1e15)::bigint AS id");
    } else {
        refuse(
            "that database is not empty, and nothing was changed; make an empty one with `createdb`, and "
            "name "
            "it with --store");
    }
    const std::int64_t id = target.integer("SELECT id FROM unfinished_restore");
    for (const auto& [name, url] : shard_urls) {
        expect_free_shard(name, url, id);
    }
    prepare_schemas(target, contents);
    expect_shard_schemas(target, contents, shard_urls);
    target.commit();
    return id;
}

/// add_months() makes a partition for each month that has a row, so each gets one for a moment. Otherwise all
/// the history would be written twice.
void add_restored_months(const std::string& url, const std::string& months) {
    Postgres database(url);
    database.begin_writing();
    database.run(
        "INSERT INTO tracks_here (id, region, unit, code, start_ms, end_ms, fixes, packed, bounds) "
        "SELECT -1, '', 0, '', 0, extract(epoch FROM to_timestamp(month, 'YYYY_MM')) * 1000, 0, '', "
        "'(0,0),(0,0)' FROM unnest(string_to_array(?, ',')) AS month",
        months);
    database.run("SELECT add_months()");
    database.run("DELETE FROM tracks_here WHERE unit = 0 AND id = -1");
    database.commit();
}

void load_dump(const std::string& url, const std::string& schema, const ByteSource& dump) {
    run_pg_restore(
        url,
        {"--single-transaction", "--no-owner", "--no-privileges", "--no-tablespaces", "--schema=" + schema},
        dump);
}

void restore_shard(const Dumps& dumps, const std::string& name, const std::string& url,
                   const std::map<std::string, std::string>& shard_urls) {
    std::string holder = url;
    if (const auto given = shard_urls.find(name); given != shard_urls.end()) {
        holder = given->second;
        std::set<std::string, std::less<>> regions;
        for (const std::string_view region : split(dumps.contents.shards.at(name), ',')) {
            regions.emplace(region);
        }
        add_shard(url, name, holder, regions);
    }
    add_restored_months(holder, dumps.contents.months);
    load_dump(holder, dumps.contents.shard_schemas.at(name), dumps.shards.at(name));
    Postgres(holder).run_script("ANALYZE tracks_here");
}

}  // namespace

Findings restore_dumps(const Dumps& dumps, const std::string& url,
                       const std::map<std::string, std::string>& shard_urls, Duration track_gap) {
    expect_tool("pg_restore", dumps.contents.tool_version);
    Postgres target(url);
    const std::int64_t id = begin_restore(target, dumps.contents, shard_urls);
    try {
        load_dump(url, dumps.contents.schema, dumps.primary);
        target.begin_writing();
        target.run("DELETE FROM shards");
        set_meta(target, restored_mark, id);
        target.commit();
        migrate(target, false);
        // The sessions have been read further since the backup. By these rosters a node could leave reports
        // to a share that has gone.
        target.run("UPDATE shares SET roster = NULL");
        target.run_script("ANALYZE");
        for (const auto& [name, regions] : dumps.contents.shards) {
            restore_shard(dumps, name, url, shard_urls);
        }
        target.begin_writing();
        take_back_waiting_fixes(target, track_gap);
        target.commit();
        target.begin_reading();
        Findings findings = HistoryReader(target, track_gap).check();
        target.roll_back();
        if (findings.problems.empty()) {
            target.run_script("DROP TABLE unfinished_restore");
        }
        return findings;
    } catch (const std::runtime_error& error) {
        fail("{}. The restore is unfinished, and the database cannot be used until you run it again",
             error.what());
    }
}

}  // namespace didban::store
