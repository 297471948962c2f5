#pragma once

#include <stop_token>

#include "mqtt/broker_address.hpp"
#include "services/dispatch/dispatch_service.hpp"

namespace didban::services {

/// Gives the made-up town three months of closed incidents, so that its reports have something to show.
void make_up_history(const Workspace& workspace);

/// Runs the town's crews over MQTT until it is stopped. With `calls`, a made-up dispatcher keeps some of them
/// busy.
void run_town(const Workspace& workspace, DispatchService& service, const mqtt::BrokerAddress& broker,
              bool calls, const std::stop_token& stop);

}  // namespace didban::services
