#pragma once

#include <stop_token>

#include "app/dispatch_desk.hpp"
#include "mqtt/broker_address.hpp"

namespace didban {

/// Gives the made-up town three months of closed incidents, so that its reports have something to show.
void make_up_history(const Workspace& workspace);

/// Runs the town's crews over MQTT until it is stopped. With `calls`, a made-up dispatcher keeps some of them
/// busy.
void run_town(const Workspace& workspace, DispatchDesk& desk, const BrokerAddress& broker, bool calls,
              const std::stop_token& stop);

}  // namespace didban
