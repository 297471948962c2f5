#pragma once

#include <functional>

#include "services/shares/broker_session.hpp"

namespace didban::services {

/// A store with one server reads another session after `client_id` has changed, and after `didban migrate`.
/// This stores what waits in the earlier session, starts `session`, and ends the earlier one. It returns at
/// once if there is none, and otherwise waits for the broker and the store until `must_stop` returns true.
void finish_previous_session(const Workspace& workspace, const BrokerSession& session,
                             const decode::Decoder& decoder, const std::function<bool()>& must_stop);

}  // namespace didban::services
