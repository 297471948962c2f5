#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "app/workspace.hpp"
#include "mqtt/broker_address.hpp"

namespace didban {

class DispatchDesk;

std::vector<Option> server_options();

/// The whole server: the store, the broker, the subscription and HTTP.
class RunningServer {
public:
    /// Listens on return. The options of server_options() override the workspace's settings.
    RunningServer(const Workspace& workspace, const Arguments& arguments);
    ~RunningServer();

    /// Takes messages until SIGINT or SIGTERM. Calls `on_ready` once, on first being subscribed and writable.
    void run(const std::function<void()>& on_ready);

    /// What there is to open, and where.
    std::vector<std::pair<std::string, std::string>> addresses() const;
    BrokerAddress broker() const;
    DispatchDesk& dispatch();

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

/// From now on SIGINT and SIGTERM only make stop_requested() true.
void catch_stop_signals();
bool stop_requested();

}  // namespace didban
