#pragma once

#include "mqtt/private_broker.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {

std::filesystem::path broker_folder(const Workspace& workspace);

/// Returns the file from which the private broker reads its certificate and key. It is a checked copy, so the
/// broker never sees a renewal that is half done.
std::filesystem::path broker_certificate_file(const Workspace& workspace);

/// Returns the file with the server's own password for the private broker. The file is created if it is
/// missing.
std::filesystem::path server_password_file(const Workspace& workspace);

/// Writes the trackers' credentials where the private broker's plugin finds them, and returns their version.
std::int64_t write_broker_credentials(const Workspace& workspace, store::Store& store);

/// Returns the private broker's options, with the plugin and the TLS listeners of the settings. The caller
/// must set `prepare`.
mqtt::PrivateBroker::Options private_broker_options(const Workspace& workspace, const Endpoint& listen,
                                                    const std::string& client_id);

/// Returns the broker's address, with the password file and the certificates that the settings name.
mqtt::BrokerAddress outside_broker_address(const Workspace& workspace, std::string_view url);

/// Returns the address and login with which a program on this machine reaches the server's broker. If `url`
/// is given, it replaces the broker of the settings.
mqtt::BrokerAddress client_broker_address(const Workspace& workspace, const std::optional<std::string>& url);

/// Returns the first line of the file.
std::string read_password(const std::filesystem::path& file);

}  // namespace didban::services
