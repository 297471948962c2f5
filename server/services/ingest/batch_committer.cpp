#include "services/ingest/batch_committer.hpp"

namespace didban::services {

BatchCommitter::BatchCommitter(Pipeline& pipeline, std::function<Time()> clock)
    : pipeline_(pipeline),
      clock_(std::move(clock)),
      thread_([this](const std::stop_token& stop) { work(stop); }) {}

void BatchCommitter::add(Batch& batch) {
    const std::scoped_lock lock(lock_);
    if (!failure_) {
        waiting_.push_back(&batch);
        changed_.notify_all();
    }
}

void BatchCommitter::finish() {
    std::unique_lock lock(lock_);
    changed_.wait(lock, [&] { return waiting_.empty(); });
    if (failure_) {
        std::rethrow_exception(std::exchange(failure_, nullptr));
    }
}

Batch* BatchCommitter::batch_at(std::size_t index) {
    const std::scoped_lock lock(lock_);
    return index < waiting_.size() ? waiting_[index] : nullptr;
}

void BatchCommitter::work(const std::stop_token& stop) {
    std::unique_lock lock(lock_);
    while (changed_.wait(lock, stop, [&] { return !waiting_.empty(); })) {
        lock.unlock();
        std::exception_ptr failure;
        try {
            pipeline_.ingest(clock_(), std::bind_front(&BatchCommitter::batch_at, this));
        } catch (...) {
            failure = std::current_exception();
        }
        lock.lock();
        failure_ = failure;
        std::erase_if(waiting_, [&](const Batch* batch) { return failure || batch->is_committed; });
        changed_.notify_all();
    }
}

}  // namespace didban::services
