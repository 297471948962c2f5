#include "store/sqlite/background_commit.hpp"

#include <utility>

#include "store/repositories/rows.hpp"

namespace didban::store {

class BackgroundCommit::QueuedCursor final : public Cursor {
public:
    QueuedCursor(BackgroundCommit& commit, std::string_view sql)
        : commit_(commit), statement_{std::string(sql)} {}

    void bind(const Parameter& parameter) override {
        if (const auto* text = std::get_if<std::string_view>(&parameter)) {
            statement_.parameters.emplace_back(std::string_view(statement_.bytes.emplace_front(*text)));
        } else if (const auto* blob = std::get_if<Blob>(&parameter)) {
            statement_.parameters.emplace_back(Blob{statement_.bytes.emplace_front(blob->bytes)});
        } else {
            statement_.parameters.push_back(parameter);
        }
    }

    void run() override {
        if (commit_.is_running()) {
            commit_.queued_.push_back(std::move(statement_));
        } else {
            next();
        }
    }

    bool next() override {
        if (!rows_) {
            commit_.finish();
            rows_.emplace(commit_.query_of(statement_));
        }
        return rows_->next();
    }

    bool is_null(int column) const override { return rows_.value().is_null(column); }
    std::int64_t integer(int column) const override { return rows_.value().integer(column); }
    double real(int column) const override { return rows_.value().real(column); }
    std::string_view bytes(int column) const override { return rows_.value().bytes(column); }
    Value value(int column) const override { return rows_.value().value(column); }

private:
    BackgroundCommit& commit_;
    Statement statement_;
    std::optional<Query> rows_;
};

std::unique_ptr<Cursor> BackgroundCommit::prepare(std::string_view sql) {
    return std::make_unique<QueuedCursor>(*this, sql);
}

Query BackgroundCommit::query_of(const Statement& statement) {
    Query query = database_.query(statement.sql);
    for (const Parameter& parameter : statement.parameters) {
        query.bind_parameter(parameter);
    }
    return query;
}

void BackgroundCommit::start(std::function<void()> on_committed) {
    wait();
    on_committed_ = std::move(on_committed);
    caller_ = std::this_thread::get_id();
    running_ =
        std::async(std::launch::async, &BackgroundCommit::commit_and_begin, this, std::exchange(queued_, {}));
}

void BackgroundCommit::commit_and_begin(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements) {
        query_of(statement).run();
    }
    const std::int64_t revision = get_meta(database_, "revision").value_or(0);
    database_.commit();
    has_committed_ = true;
    if (database_.begin_writing_and_read_version(WriteLock::exclusive).revision != revision) {
        throw WriteConflict("another program has changed the fleet between two commits");
    }
}

void BackgroundCommit::wait() {
    if (!running_.valid()) {
        return;
    }
    std::future<void> ended = std::move(running_);
    ended.wait();
    caller_ = {};
    if (std::exchange(has_committed_, false)) {
        on_committed_();
    }
    ended.get();
}

void BackgroundCommit::finish() {
    if (is_running()) {
        wait();
        for (const Statement& statement : std::exchange(queued_, {})) {
            query_of(statement).run();
        }
    }
}

void BackgroundCommit::abandon() {
    if (!is_running()) {
        // The other thread may roll back its own attempt to begin, and must leave the caller's queue alone.
        if (caller_ == std::thread::id()) {
            queued_.clear();
        }
        return;
    }
    queued_.clear();
    try {
        wait();
    } catch (const SystemError&) {
        // The caller is handling another failure already, and will repeat all that was not committed.
        return;
    }
}

}  // namespace didban::store
