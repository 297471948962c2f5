#pragma once

#include <condition_variable>
#include <exception>
#include <thread>

#include "services/ingest/pipeline.hpp"

namespace didban::services {

/// Commits batches in order on a thread of its own, so that the caller can receive and decode the next ones.
class BatchCommitter {
public:
    BatchCommitter(Pipeline& pipeline, std::function<Time()> clock);

    /// The batch must be decoded, and must be left alone until finish() has returned.
    void add(Batch& batch);

    /// Waits until all batches are committed. If one fails, this throws, and those after it are not tried.
    void finish();

private:
    void work(const std::stop_token& stop);
    Batch* batch_at(std::size_t index);

    Pipeline& pipeline_;
    std::function<Time()> clock_;

    std::mutex lock_;
    std::condition_variable_any changed_;
    std::vector<Batch*> waiting_;
    std::exception_ptr failure_;
    std::jthread thread_;
};

}  // namespace didban::services
