#pragma once

#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "store/sharded_tracks.hpp"

namespace didban::store {

class Database;

/// A row of a query on a shard. What its three columns mean is up to the query.
struct ShardRow {
    std::int64_t id = 0;
    std::string bytes;
    std::int64_t number = 0;
};

/// The shards that have kept a connection waiting, each with the time until which it is not asked again.
using SilentShards = std::map<std::string, std::chrono::steady_clock::time_point>;

/// Runs statements on a shard by way of the primary, which is the only one that must be able to reach it.
/// They have no parameters. A failure is a ShardFailure, and ends any transaction on the shard.
class ShardLink {
public:
    /// With `silent`, a shard that is known to be down is not asked.
    ShardLink(Database& primary, std::string shard, Patience patience, SilentShards* silent = nullptr)
        : primary_(primary), shard_(std::move(shard)), patience_(patience), silent_(silent) {}

    const std::string& name() const { return shard_; }

    /// The query must select a number, bytes and a number.
    std::vector<ShardRow> query(std::string_view sql) { return ask(sql, true); }
    /// Throws unless the shard answers and has its tables.
    void expect_answer();

    /// Makes all later queries of this session on the primary see an exported snapshot of the shard. The
    /// session must end without leaving its transaction, so that it is not reused.
    void read_from_snapshot(std::string_view snapshot);

    /// Waits until any earlier writer of the shard has ended, even one that its own node has given up.
    void begin_writing();
    /// Runs commands, or queries of one column, that are separated by semicolons.
    void run(std::string_view script) { ask(script, false); }
    void commit(const std::string& last_commands = "");
    /// Ends an unfinished transaction on the shard. The session on the primary must be usable.
    void abandon();

private:
    struct Answer {
        std::vector<ShardRow> rows;
        /// The SQLSTATE of a failure.
        std::string state;
        std::string problem;
    };

    std::vector<ShardRow> ask(std::string_view sql, bool is_query);
    Answer ask_once(std::string_view sql, bool is_query);
    std::string link_name() const;

    Database& primary_;
    std::string shard_;
    Patience patience_;
    SilentShards* silent_;
    bool is_writing_ = false;
    bool has_begun_ = false;
};

}  // namespace didban::store
