#pragma once

#include <atomic>
#include <thread>

#include "app/workspace.hpp"
#include "mqtt/broker_address.hpp"

namespace didban {

class Pipeline;

/// The server's chores that must not hold up ingest: watching the disk and the broker, passing trackers'
/// credentials to a private broker, and retention.
class Housekeeper {
public:
    Housekeeper(const Workspace& workspace, Pipeline& pipeline, BrokerAddress broker, bool is_private);

    std::uint64_t free_bytes() const { return free_bytes_; }
    std::uint64_t broker_drops() const { return broker_drops_; }
    std::uint64_t expired_fixes() const { return expired_fixes_; }

private:
    void watch(const std::stop_token& stop);
    void check_disk();
    void count_drops(std::int64_t dropped, Store& store);
    void keep_house(const std::stop_token& stop);
    void alert(const std::string& kind, const Bilingual& message);

    const Workspace& workspace_;
    Pipeline& pipeline_;
    BrokerAddress broker_;
    bool is_private_;
    bool is_disk_low_ = false;
    bool has_count_ = false;
    Time last_drop_alert_ = earliest_time;
    std::atomic<std::uint64_t> free_bytes_ = 0;
    std::atomic<std::uint64_t> broker_drops_ = 0;
    std::atomic<std::uint64_t> expired_fixes_ = 0;
    std::jthread watcher_;
    std::jthread keeper_;
};

}  // namespace didban
