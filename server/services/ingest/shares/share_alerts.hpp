#pragma once

#include <string>
#include <vector>

#include "store/messages/share_records.hpp"
#include "store/store.hpp"

// The alerts about shares and their sessions. Call these functions only inside a commit. An alert that lasts
// is raised once, and ends by itself. `share` is the name of the share that the alert belongs to.
namespace didban::services {

inline constexpr std::string_view untaken_region_alert = "region_untaken";
inline constexpr std::string_view stopped_share_alert = "share_stopped";
inline constexpr std::string_view stopped_node_alert = "node_stopped";
inline constexpr std::string_view unannounced_share_alert = "share_unannounced";

/// An empty region stands for the identifiers that have none.
void alert_untaken_region(store::Store& store, const std::string& share, const std::string& region, Time now);
void end_untaken_region_alert(store::Store& store, const std::string& share, const std::string& region,
                              Time now);
std::vector<std::string> regions_with_alert(store::Store& store, const std::string& share);

store::LastingAlert alert_about(const store::ShareRecord& record, std::string_view kind);
void alert_stopped_share(store::Store& store, const store::ShareRecord& record, Time now);
void alert_unannounced_share(store::Store& store, const store::ShareRecord& record, Time now);

/// The node's share has been removed, so this alert belongs to no share. Its subject is the node.
void alert_stopped_node(store::Store& store, const std::string& node, Time now);

/// These tell of messages that may wait in, or have been lost by, the broker that was read before.
void alert_broker_changed(store::Store& store, const std::string& broker, Time now);
void alert_session_lost(store::Store& store, const std::string& broker, Time now);
void alert_session_left(store::Store& store, const std::string& client_id, Time now);

}  // namespace didban::services
