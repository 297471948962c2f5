#pragma once

#include "services/ingest/ingest_loop.hpp"
#include "services/shares/broker_session.hpp"

namespace didban::services {

/// Stores the messages of a session that is not the node's own. To the store it is one more node.
class SessionReader {
public:
    /// It follows the mappings of `node_decoder`.
    SessionReader(const Workspace& workspace, BrokerSession session, const decode::Decoder& node_decoder);

    /// Runs the loop of ingest once. It connects if it holds the share.
    void turn();

    /// Commits what has been received, and disconnects. The share stays held, and turn() connects again.
    void disconnect();

    bool is_standby() const { return loop_ && loop_->is_standby(); }
    bool is_reading() const { return loop_ && !loop_->is_standby() && loop_->problem().empty(); }
    /// Returns true if the store can be written, but the broker cannot be read.
    bool is_refused() const { return loop_ && loop_->problem().starts_with("not subscribed"); }
    bool has_caught_up() const { return is_reading() && pipeline_.router().has_caught_up(); }

    /// Makes the broker forget the session. It does nothing, and returns false, if the share has been lost.
    bool end_session();

    /// Deletes what the store knows of the session.
    void remove_record();

private:
    BrokerSession session_;
    const decode::Decoder& node_decoder_;
    decode::Decoder decoder_;
    Pipeline pipeline_;
    std::optional<IngestLoop> loop_;
};

}  // namespace didban::services
