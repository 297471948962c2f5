#include "store/postgres/shards.hpp"

#include "store/postgres/postgres_migrations.hpp"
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

}  // namespace

void add_shard(const std::string& store_url, const std::string& name, const std::string& shard_url,
               const std::set<std::string, std::less<>>& regions) {
    if (name.empty() || name.size() > 30 ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
        refuse("a shard's name has at most 30 lower-case letters, digits and underscores");
    }
    Postgres store(store_url);
    for (const Properties& shard : list_shards(store_url)) {
        const std::string held = to_text(lookup(shard, "regions"));
        if (lookup(shard, "name") == Value(name) ||
            std::ranges::any_of(split(held, ','),
                                [&](std::string_view region) { return regions.contains(region); })) {
            refuse("there is a shard {} already, with the regions {}", to_text(lookup(shard, "name")), held);
        }
    }
    set_up(shard_url, shard_owner(store, name));
    std::map<std::string, std::string> given = parse_postgres_url(shard_url);
    given.insert({{"target_session_attrs", "read-write"},
                  {"connect_timeout", "3"},
                  {"tcp_user_timeout", "10000"},
                  {"options", "-c synchronous_commit=on"}});
    store.begin_writing();
    store.run("SELECT add_shard(?, ?, string_to_array(?, ','))", name, to_json({given.begin(), given.end()}),
              join({regions.begin(), regions.end()}, ","));
    store.commit();
}

std::vector<Properties> list_shards(const std::string& store_url) {
    return all_rows(
        Postgres(store_url).query("SELECT name, regions, place FROM shards ORDER BY name"),
        [](const Query& row) {
            return Properties{{"name", row.text(0)}, {"regions", row.text(1)}, {"place", row.text(2)}};
        });
}

}  // namespace didban::store
