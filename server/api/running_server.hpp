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

/// What the command line says. Each value that is given overrides its setting.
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

    /// Takes messages until SIGINT or SIGTERM. Calls `on_ready` once, on first being subscribed and writable.
    void run(const std::function<void()>& on_ready);

    /// What there is to open, and where.
    std::vector<std::pair<std::string, std::string>> addresses() const;
    mqtt::BrokerAddress broker() const;
    services::DispatchService& dispatch();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

/// From now on SIGINT and SIGTERM only make stop_requested() true.
void catch_stop_signals();
bool stop_requested();

}  // namespace didban::api
