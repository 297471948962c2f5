#pragma once

#include <thread>

#include "decode/decoder.hpp"
#include "services/workspace/workspace.hpp"
#include "store/messages/held_messages.hpp"

namespace didban::services {

class IngestTransaction;
class Pipeline;

/// Stores the held messages as soon as the settings allow it, and raises the alerts about them. It has a
/// thread of its own.
class HeldReplay {
public:
    /// It follows the mappings of `node_decoder`.
    HeldReplay(const Workspace& workspace, Pipeline& pipeline, const decode::Decoder& node_decoder);

private:
    void run(const std::stop_token& stop);
    bool replay_reports(store::Store& store);
    bool replay_unreadable(store::Store& store);
    void take(IngestTransaction& transaction, const store::HeldMessage& held, decode::Decoded& decoded);
    void alert_once(store::Store& store, const std::string& kind, std::int64_t occasion);

    const Workspace& workspace_;
    Pipeline& pipeline_;
    const decode::Decoder& node_decoder_;
    decode::Decoder decoder_;
    /// The present mappings cannot read the messages up to this id.
    std::int64_t tried_up_to_ = 0;
    /// The time that each device's last report without a time was given.
    std::map<std::string, Time> last_assigned_;
    std::jthread thread_;
};

}  // namespace didban::services
