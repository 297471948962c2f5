#pragma once

#include "store/store.hpp"

namespace didban::services {

/// Raises the alert that the limit on unregistered identifiers is reached, at most once a day. Call it inside
/// Store::write().
void alert_identifier_limit(store::Store& store, double limit, Time now);

/// Lets the next call raise the alert at once, because room has been made. Call it inside Store::write().
void reset_identifier_limit_alert(store::Store& store);

}  // namespace didban::services
