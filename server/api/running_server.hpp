#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "mqtt/broker_address.hpp"
#include "services/workspace/workspace.hpp"

namespace didban::services {
class DispatchService;
}  // namespace didban::services

namespace didban::api {

/// The server's options from the command line. Each value that is given overrides its setting.
struct ServerOptions {
    std::optional<std::string> http_listen;
    std::optional<std::string> mqtt_listen;
    std::optional<std::string> broker_url;
    bool sends_receipts = false;
    std::optional<std::string> regions;
    std::optional<std::string> except_regions;
    std::optional<std::string> share;
};

/// The whole server: the store, the broker, the subscription and HTTP.
class RunningServer {
public:
    /// The server is listening when this returns.
    RunningServer(const services::Workspace& workspace, const ServerOptions& given);
    ~RunningServer();

    /// Receives messages until SIGINT or SIGTERM. Calls `on_ready` once, when the server has first subscribed
    /// and can write to the store.
    void run(const std::function<void()>& on_ready);

    /// Returns the name and address of each thing that a user can open, such as the map.
    std::vector<std::pair<std::string, std::string>> addresses() const;
    mqtt::BrokerAddress broker() const;
    services::DispatchService& dispatch();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

/// After this call, SIGINT and SIGTERM do not end the process. They only make stop_requested() return true.
void catch_stop_signals();
bool stop_requested();

}  // namespace didban::api
