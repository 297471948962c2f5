#pragma once

#include <map>
#include <memory>

#include "store/history/history_reader.hpp"
#include "store/postgres/backup/tool.hpp"

namespace didban::store {

class Postgres;

/// What a restore must know besides the dumps themselves.
struct DumpContents {
    /// The major version of the pg_dump that wrote them.
    int tool_version = 0;
    std::string schema;
    std::string postgis_schema;
    /// The regions of each shard, separated by commas, by the shard's name.
    std::map<std::string, std::string> shards;
    /// The schema that holds each shard's history, by the shard's name.
    std::map<std::string, std::string> shard_schemas;
    /// The months in which the shards have history, such as 2026_01, separated by commas.
    std::string months;
};

/// A PostgreSQL store and all its shards as they were at one moment. Writers wait only while it is made.
class Snapshot {
public:
    /// Throws SystemError that names a shard if it cannot be reached.
    explicit Snapshot(const std::string& url);
    ~Snapshot();
    Snapshot(const Snapshot&) = delete;
    Snapshot& operator=(const Snapshot&) = delete;

    const DumpContents& contents() const { return contents_; }

    /// Reads everything for damage.
    Findings check(Duration track_gap);

    /// Dumps the store's whole schema, but nothing that leads to a shard or holds its password.
    void dump_primary(const ByteSink& output);

    /// Dumps the rows of a shard's history, in a form that fits any server's table `tracks_here`.
    void dump_shard(const std::string& name, const ByteSink& output);

private:
    struct Server {
        std::string url;
        std::unique_ptr<Postgres> database;
        /// The name by which pg_dump joins the transaction that `database` keeps open.
        std::string snapshot;

        void begin();
    };

    void connect_to_shard(const std::string& name);
    void begin_together();
    void describe();

    Server primary_;
    std::map<std::string, Server> shards_;
    DumpContents contents_;
};

}  // namespace didban::store
