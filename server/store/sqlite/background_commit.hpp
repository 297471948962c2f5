#pragma once

#include <forward_list>
#include <future>
#include <thread>
#include <vector>

#include "store/database.hpp"

namespace didban::store {

/// Runs a commit on another thread, so that the caller can go on while the disk syncs. An SQLite connection
/// serves one thread at a time, so the caller's statements are queued until the commit has ended.
class BackgroundCommit {
public:
    explicit BackgroundCommit(Database& database) : database_(database) {}

    /// Works like Database::commit_in_background(). The queued statements belong to this commit.
    void start(std::function<void()> on_committed);

    /// Returns true if the calling thread must not use the connection before finish().
    bool is_running() const { return std::this_thread::get_id() == caller_; }

    /// Returns a statement that is queued by run(), and that calls finish() if its rows are needed.
    std::unique_ptr<Cursor> prepare(std::string_view sql);

    /// Waits for the commit and runs the queued statements. It does nothing unless is_running().
    void finish();

    /// Waits for the commit, and forgets its failure and the queued statements.
    void abandon();

private:
    struct Statement {
        std::string sql;
        std::vector<Parameter> parameters;
        /// The bytes of the text and blob parameters, which those point to.
        std::forward_list<std::string> bytes;
    };
    class QueuedCursor;

    Query query_of(const Statement& statement);
    void commit_and_begin(const std::vector<Statement>& statements);
    void wait();

    Database& database_;
    std::thread::id caller_;
    std::vector<Statement> queued_;
    std::function<void()> on_committed_;
    bool has_committed_ = false;
    std::future<void> running_;
};

}  // namespace didban::store
