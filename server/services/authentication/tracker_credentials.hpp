#pragma once

#include "access/tracker.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

struct TrackerRequest {
    /// The device's identifier, in any spelling.
    std::string device;
    /// Topic filters beyond the tracker's own topics.
    std::vector<std::string> publishes;
    std::vector<std::string> reads;
    /// If this is set, a client certificate is written into that folder.
    std::optional<std::filesystem::path> certificate_folder;
    /// Without this, a tracker that has credentials already is refused.
    bool replace = false;
};

struct TrackerLogin {
    std::string username;
    std::string password;
    /// True for the first credentials of the store. From then on, every tracker needs its own.
    bool is_first = false;
};

TrackerLogin add_tracker_credentials(const Workspace& workspace, const TrackerRequest& request);
void revoke_tracker_credentials(const Workspace& workspace, std::string_view typed);

/// Returns a row for each tracker that has or had credentials, with nothing secret in it.
std::vector<Properties> describe_tracker_credentials(const Workspace& workspace);

/// Writes the passwords and access rules for an outside Mosquitto. Returns the file with Didban's own
/// password.
std::filesystem::path write_mosquitto_rules(const Workspace& workspace, const std::filesystem::path& folder);

/// Writes tls/server.crt and tls/server.key, signed by the centre's own authority, which is made if there is
/// none.
void write_server_certificate(const Workspace& workspace, const std::vector<std::string>& hosts);

}  // namespace didban::services
