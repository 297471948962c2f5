#pragma once

#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <thread>

namespace didban::store {

/// Copies the write-ahead log into the store's file, on a thread and a connection of its own. SQLite would do
/// that inside the commit that fills the log, and that commit may be a dispatcher's.
class Checkpointer {
public:
    explicit Checkpointer(std::filesystem::path store);

    /// Asks for a checkpoint, and returns at once.
    void request();

private:
    void run(const std::stop_token& stop);

    std::filesystem::path store_;
    std::mutex lock_;
    std::condition_variable_any requested_;
    bool is_requested_ = false;
    std::jthread thread_;
};

}  // namespace didban::store
