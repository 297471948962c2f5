#pragma once

#include <map>
#include <thread>

#include "services/shares/announced_shares.hpp"
#include "services/shares/session_reader.hpp"

namespace didban::services {

/// Sees to it that every session on this node's broker is read. Other shares leave reports to an announced
/// share even after it has stopped, so the watcher stores what waits in its session, and then removes it.
class ShareWatcher {
public:
    ShareWatcher(const Workspace& workspace, BrokerSession own, Pipeline& pipeline, const IngestLoop& loop,
                 const decode::Decoder& decoder);

private:
    using Records = std::vector<store::ShareRecord>;

    void watch(const std::stop_token& stop);
    void check(const std::stop_token& stop);
    bool has_lasted(const std::string& condition, bool holds, Duration length);
    bool is_held_elsewhere(const std::string& share, const Records& records);
    bool is_share_alive(const std::string& share) const;
    std::optional<BrokerSession> find_stopped_session(const Records& records);
    bool is_node_running(const std::string& node);
    /// Returns false if it was cut off.
    bool retire(const BrokerSession& stopped, const std::stop_token& stop);
    bool has_left(const BrokerSession& stopped);
    void check_standby(const Records& records);
    void read_unshared_broker(const std::stop_token& stop);
    void check_alerts(const Records& records);

    const Workspace& workspace_;
    BrokerSession own_;
    /// The share that a standby runs if the holder of its share turns out to be on another broker.
    BrokerSession unshared_;
    Pipeline& pipeline_;
    const IngestLoop& loop_;
    const decode::Decoder& decoder_;
    std::optional<store::Store> store_;
    std::optional<AnnouncedShares> announced_;
    /// The conditions that held at this check and at the one before, each with the moment that it began.
    std::map<std::string, mqtt::Deadline> conditions_;
    std::map<std::string, mqtt::Deadline> earlier_conditions_;
    std::jthread unshared_thread_;
    std::jthread thread_;
};

}  // namespace didban::services
