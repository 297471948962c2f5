#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <mutex>

#include "access/denial.hpp"

namespace didban::services {

class Pipeline;

/// Counts the denied sign-ins and publishes of trackers, and puts them in the reject log. Anyone can cause a
/// denial, so they are stored in batches, and a flood of them cannot keep the store busy. It is safe to share
/// between threads.
class DenialRecorder {
public:
    explicit DenialRecorder(Pipeline& pipeline) : pipeline_(pipeline) {}

    /// Stores the denial at once if none was stored just before. Otherwise it waits for flush().
    void record(access::Denial denial);

    /// Takes over what the private broker's plugin has left in its folder. It waits for flush().
    void collect_from_broker(const std::filesystem::path& folder);

    /// Stores the denials that wait, unless some were stored just before. If it throws, they wait on.
    void flush();

    std::uint64_t sign_ins() const { return sign_ins_; }
    std::uint64_t publishes() const { return publishes_; }

private:
    void add(access::Denial denial);

    Pipeline& pipeline_;
    std::mutex lock_;
    access::PendingDenials pending_;
    std::chrono::steady_clock::time_point next_flush_;
    std::atomic<std::uint64_t> sign_ins_ = 0;
    std::atomic<std::uint64_t> publishes_ = 0;
};

}  // namespace didban::services
