#pragma once

#include "mqtt/private_broker.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

std::filesystem::path broker_folder(const Workspace& workspace);

/// The file with the server's own password for the private broker, which is made if there is none.
std::filesystem::path server_password_file(const Workspace& workspace);

/// Writes the trackers' credentials where the private broker's plugin finds them, and returns their version.
std::int64_t write_broker_credentials(const Workspace& workspace, store::Store& store);

/// With the plugin, and the TLS listeners of the settings. `prepare` is left to the caller.
mqtt::PrivateBroker::Options private_broker_options(const Workspace& workspace, const Endpoint& listen,
                                                    const std::string& client_id);

/// With the password file and the certificates of the settings.
mqtt::BrokerAddress outside_broker_address(const Workspace& workspace, std::string_view url);

/// The first line of the file.
std::string read_password(const std::filesystem::path& file);

}  // namespace didban::services
