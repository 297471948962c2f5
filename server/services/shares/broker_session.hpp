#pragma once

#include "mqtt/broker_address.hpp"
#include "services/ingest/shares/share_router.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// All that is needed to read one session of a broker.
struct BrokerSession {
    mqtt::BrokerAddress broker;
    fleet::Share share;
    SessionSetup setup;
    bool sends_receipts = false;

    const std::string& client_id() const { return setup.record.session; }
};

/// Returns the session of a node's own share. `outside` is empty for the private broker, whose address the
/// caller fills in.
BrokerSession own_session(const Workspace& workspace, store::Store& store, const fleet::Share& share,
                          const std::optional<mqtt::BrokerAddress>& outside);

/// Returns another session on the same broker.
BrokerSession other_session(BrokerSession session, const std::string& client_id, const fleet::Share& share);

}  // namespace didban::services
