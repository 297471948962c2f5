#pragma once

#include "fleet/region.hpp"
#include "mqtt/broker_address.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

/// What the command line says of a node's share. Each value that is given overrides its setting.
struct ShareOptions {
    std::optional<std::string> regions;
    std::optional<std::string> except_regions;
    std::optional<std::string> name;
};

/// Returns the share of the messages that this node handles. Nodes that name the same broker and regions have
/// the same share. `outside` is empty for the private broker. Throws UsageError.
fleet::Share share_of(const Workspace& workspace, const ShareOptions& given,
                      const std::optional<mqtt::BrokerAddress>& outside);

}  // namespace didban::services
