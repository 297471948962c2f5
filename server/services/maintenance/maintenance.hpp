#pragma once

#include <atomic>
#include <thread>

#include "mqtt/broker_address.hpp"
#include "services/maintenance/shard_upkeep.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

class CertificateReloader;
class DenialRecorder;
class Pipeline;
class TableReloader;

/// Runs background work on its own threads, so that ingest is not delayed. It watches the disk and the
/// broker, passes trackers' credentials to the private broker, runs the incidents' timers, loads changed
/// tables and certificates, applies imports, and deletes expired data.
class Maintenance {
public:
    Maintenance(const Workspace& workspace, Pipeline& pipeline, DenialRecorder& denials,
                mqtt::BrokerAddress broker, bool is_private, TableReloader& tables,
                CertificateReloader& certificate);

    std::uint64_t free_bytes() const { return free_bytes_; }
    std::uint64_t broker_drops() const { return broker_drops_; }
    std::uint64_t expired_fixes() const { return expired_fixes_; }
    std::uint64_t failing_shards() const { return shards_.failing_shards(); }

private:
    void watch(const std::stop_token& stop);
    void check_disk();
    void count_drops(std::int64_t dropped, store::Store& store);
    void run_timers(const std::stop_token& stop);
    void reload_files(const std::stop_token& stop, TableReloader& tables, CertificateReloader& certificate);
    void run_retention(const std::stop_token& stop);
    void run_imports(const std::stop_token& stop);
    void alert(const std::string& kind, const Bilingual& message);

    const Workspace& workspace_;
    Pipeline& pipeline_;
    DenialRecorder& denials_;
    mqtt::BrokerAddress broker_;
    bool is_private_;
    bool is_disk_low_ = false;
    bool has_count_ = false;
    Time last_drop_alert_ = earliest_time;
    std::atomic<std::uint64_t> free_bytes_ = 0;
    std::atomic<std::uint64_t> broker_drops_ = 0;
    std::atomic<std::uint64_t> expired_fixes_ = 0;
    ShardUpkeep shards_;
    std::jthread monitor_thread_;
    std::jthread timer_thread_;
    std::jthread reload_thread_;
    std::jthread retention_thread_;
    std::jthread import_thread_;
};

}  // namespace didban::services
