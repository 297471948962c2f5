#pragma once

#include <string>

#include "mqtt/broker_address.hpp"

namespace didban::mqtt {

/// Makes the broker forget a session and all that it holds. Throws SystemError if that cannot be done.
void end_session(const BrokerAddress& address, const std::string& client_id);

}  // namespace didban::mqtt
