#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <future>
#include <memory>
#include <string>
#include <thread>

#include "mqtt/broker_address.hpp"
#include "util/endpoint.hpp"
#include "util/socket.hpp"

namespace didban::mqtt {

class ChildProcess;

/// A Mosquitto that Didban starts. It is restarted if it dies. It saves its queue and exits when this object
/// or this process ends, even by SIGKILL.
class PrivateBroker {
public:
    struct Options {
        Endpoint listen;               ///< Port 0 picks a free one.
        std::filesystem::path folder;  ///< For its settings, queue and log; made if missing.
        std::string program = "mosquitto";

        /// Runs against the broker before trackers can reach it; see establish_session().
        std::function<void(const BrokerAddress&)> prepare;

        /// Lines for the end of mosquitto.conf.
        std::string extra_settings;

        /// Lines that say who may do what, and the login that they give this process.
        std::string access_settings = "allow_anonymous true\n";
        std::string username;
        std::string password;
    };

    /// Returns once it listens. Throws SystemError that says what to do.
    explicit PrivateBroker(Options options);
    ~PrivateBroker();

    BrokerAddress address() const;

    /// Returns the address that it listens on, with the port that was picked.
    const Endpoint& endpoint() const { return options_.listen; }

    std::uint64_t restarts() const { return restarts_; }

    /// Makes Mosquitto read its certificate again soon. Clients that have signed in stay connected.
    void reload() { must_reload_ = true; }

private:
    std::unique_ptr<ChildProcess> launch(const Endpoint& listen, const std::string& extra_settings) const;
    void supervise(std::promise<void> started, const std::future<void>& stop);
    std::string last_logged_error() const;

    Options options_;
    Descriptor server_lock_;
    Descriptor queue_lock_;
    std::atomic<std::uint64_t> restarts_ = 0;
    std::atomic<bool> must_reload_ = false;
    std::promise<void> stop_;
    std::jthread supervisor_;
};

}  // namespace didban::mqtt
