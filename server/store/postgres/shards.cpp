#include "store/postgres/shards.hpp"

#include <thread>

#include "store/postgres/postgres_migrations.hpp"
#include "store/postgres/shards/shard_link.hpp"
#include "store/repositories/rows.hpp"
#include "util/embedded.hpp"
#include "util/json_writer.hpp"
#include "util/text.hpp"

namespace didban::store {
namespace {

/// `owner` keeps one database from being given to two shards or stores, the second of which would empty it.
void set_up(const std::string& url, const std::string& owner) {
    Postgres shard(url);
    shard.begin_writing();
    if (shard.integer("SELECT to_regclass('tracks_here') IS NULL") != 0) {
        shard.run_script(std::string(embedded_file("schemas/postgres/history.sql")) +
                         "CREATE TABLE shard_of (owner TEXT)");
        shard.run("INSERT INTO shard_of VALUES (?)", owner);
    } else if (shard.integer("SELECT to_regclass('shard_of') IS NULL") != 0 ||
               shard.integer("SELECT 1 FROM shard_of WHERE owner = ?", owner) == 0) {
        refuse("that database already holds another shard or store; give the shard an empty one");
    }
    shard.commit();
}

/// Returns true if the store has just this shard. Refuses if another one has its name or one of its regions.
bool has_shard(Postgres& store, const std::string& name, const std::string& url, const std::string& regions) {
    std::map<std::string, std::string> given = parse_postgres_url(url);
    const std::string place = fmt::format("{}:{}/{}", given["host"], given["port"], given["dbname"]);
    Query row = store.query(
        "SELECT name, regions, place FROM shards "
        "WHERE name = ? OR string_to_array(regions, ',') && string_to_array(?, ',') ORDER BY name",
        name, regions);
    if (!row.next()) {
        return false;
    }
    if (row.bytes(0) != name || row.bytes(1) != regions || row.bytes(2) != place) {
        refuse("there is a shard {} already, with the regions {}", row.bytes(0), row.bytes(1));
    }
    return true;
}

/// An interrupted `shard add` of release 627d89c may have left rows there.
void empty_shard(Postgres& store, const std::string& name) {
    ShardLink link(store, name, Patience::brief);
    try {
        link.begin_writing();
        link.run("TRUNCATE tracks_here");
        link.commit();
    } catch (const ShardFailure& failure) {
        fail("the primary cannot use the shard, so nothing was changed: {}", failure.cause());
    }
}

/// Attaching a shard must wait for every reader of the history, and all writers would wait with it. So this
/// waits only for a moment at a time.
void begin_writing_without_readers(Postgres& store) {
    for (int tries_left = 4;; --tries_left) {
        store.begin_writing();
        try {
            store.run_script("SET LOCAL lock_timeout = '500ms'; LOCK TABLE tracks_here");
            return;
        } catch (const StoreBusy&) {
            store.roll_back();
        }
        if (tries_left == 0) {
            fail(
                "a backup or a long query is reading the history, so the shard was not added; try again when "
                "it has ended");
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(500));
    }
}

}  // namespace

void add_shard(const std::string& store_url, const std::string& name, const std::string& shard_url,
               const std::set<std::string, std::less<>>& regions) {
    if (name.empty() || name.size() > 30 ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
        refuse("a shard's name has at most 30 lower-case letters, digits and underscores");
    }
    Postgres store(store_url);
    const std::string listed = join({regions.begin(), regions.end()}, ",");
    if (has_shard(store, name, shard_url, listed)) {
        return;
    }
    set_up(shard_url, shard_owner(store, name));
    std::map<std::string, std::string> given = parse_postgres_url(shard_url);
    given.insert({{"target_session_attrs", "read-write"},
                  {"connect_timeout", "3"},
                  {"tcp_user_timeout", "10000"},
                  {"options", "-c synchronous_commit=on"}});
    begin_writing_without_readers(store);
    // Another command may have added it meanwhile, and its rows must then stay.
    if (!has_shard(store, name, shard_url, listed)) {
        store.run("SELECT define_shard(?, ?, string_to_array(?, ','))", name,
                  to_json({given.begin(), given.end()}), listed);
        empty_shard(store, name);
        store.run("SELECT hand_over_regions(?)", name);
        // Each node then reads again where the regions are.
        set_meta(store, "revision", get_meta(store, "revision").value_or(0) + 1);
    }
    store.commit();
}

std::vector<Properties> list_shards(const std::string& store_url) {
    return all_rows(
        Postgres(store_url).query("SELECT name, regions, place FROM shards ORDER BY name"),
        [](const Query& row) {
            return Properties{{"name", row.text(0)}, {"regions", row.text(1)}, {"place", row.text(2)}};
        });
}

std::vector<Properties> inspect_shards(const std::string& store_url) {
    Postgres store(store_url);
    std::vector<Properties> shards = list_shards(store_url);
    for (Properties& shard : shards) {
        const std::string name = to_text(lookup(shard, "name"));
        // A shard may answer and still refuse to write, which only its mover finds out.
        Query row = store.query(
            "SELECT (SELECT coalesce(sum(fixes), 0) FROM waiting_fixes "
            "WHERE region = ANY (string_to_array(regions, ','))), "
            "CASE WHEN down_since_ms IS NULL THEN problem END FROM shards WHERE name = ?",
            name);
        row.next();
        Value problem = text_or_null(row.text(1));
        std::string state = row.is_null(1) ? "up" : "failing";
        try {
            ShardLink(store, name, Patience::brief).expect_answer();
        } catch (const ShardFailure& failure) {
            problem = failure.cause();
            state = failure.is_down() ? "down" : "failing";
        }
        shard.insert(shard.end(), {{"state", state}, {"waiting", row.integer(0)}, {"problem", problem}});
    }
    return shards;
}

}  // namespace didban::store
