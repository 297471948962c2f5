#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <future>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "mqtt/broker_address.hpp"
#include "util/time.hpp"

struct mosquitto;
struct mosquitto_message;

namespace didban::mqtt {

using Deadline = std::chrono::steady_clock::time_point;

inline Deadline after(Duration wait) {
    return std::chrono::steady_clock::now() + wait;
}

inline bool passed(Deadline deadline) {
    return std::chrono::steady_clock::now() >= deadline;
}

/// An MQTT 5 connection that renews itself, and sends only in flush(). libmosquitto queues a message's
/// acknowledgement as soon as it reads it, so whoever calls flush() decides when that is safe.
/// Everything queued is forgotten when the connection is lost.
class Connection {
public:
    struct Session {
        std::string client_id;  ///< If empty, the session is temporary. Otherwise it never expires.
        int receive_maximum = 20;
        /// Makes it temporary even with an identifier, which ends any earlier session of that name.
        bool is_temporary = false;

        bool lasts() const { return !client_id.empty() && !is_temporary; }
    };

    /// These callbacks run inside read(), except `lost`, which any call may run.
    struct Events {
        std::function<void(bool session_present)> connected;
        std::function<void()> lost;
        std::function<void(const mosquitto_message&)> message;
        std::function<void(int packet_id, int reason)> published;
        std::function<void(int packet_id, std::span<const int> reasons)> subscribed;
        std::function<void(int packet_id)> unsubscribed;
    };

    /// Throws InputError for an unreadable CA file or an unusable name.
    Connection(BrokerAddress address, Session session, Events events);
    ~Connection();
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    /// Reads one or a few packets. Returns false when nothing more is readable now.
    bool read();

    /// Sends all that is queued, or as much as the socket takes by the deadline.
    void flush(Deadline deadline = {});

    /// Sleeps until there may be something to read, and makes progress with connecting. Sends nothing.
    void wait(Deadline deadline, bool or_writable);

    /// Flushes, and waits briefly for the broker to read everything and close the connection.
    void disconnect();

    /// Closes the connection, and connects again after a pause.
    void drop(const std::string& reason);

    /// Call these only while connected(). Each returns the packet's identifier.
    int publish(const std::string& topic, std::string_view payload, bool retain);
    int subscribe(std::span<const std::string> filters);
    /// Unlike subscribe(), it brings this client's own messages too, and the retained ones every time.
    int subscribe_with_echo(const std::string& filter);
    int unsubscribe(const std::string& filter);

    bool connected() const { return state_ == State::connected; }

    /// Returns the reason why it is not connected.
    const std::string& problem() const { return problem_; }

    /// Returns true if the broker itself refused the last attempt, as it does for a wrong password.
    bool refused() const { return refused_; }

    const BrokerAddress& address() const { return address_; }

private:
    enum class State { resting, dialling, greeting, connected };

    bool open() const { return state_ == State::greeting || state_ == State::connected; }
    std::shared_ptr<mosquitto> make_client() const;
    void dial();
    void finish_dialling();
    static Connection& owner(void* data);
    void listen_to_client();
    void on_connack(int reason, int flags);
    bool check(int result);
    short poll_socket(short events, Deadline deadline) const;

    BrokerAddress address_;
    Session session_;
    Events events_;
    State state_ = State::resting;
    std::shared_ptr<mosquitto> client_;
    std::future<std::string> connect_result_;  ///< What went wrong, or nothing.
    Deadline state_ends_;
    Duration pause_{};
    std::string problem_;
    std::string error_detail_;  ///< From the broker or from TLS; says more than a result code.
    bool refused_ = false;
    bool heard_ = false;  ///< A callback has run.
};

/// Throws InputError unless a message can be published there.
void check_topic(const std::string& topic);

/// Reason codes from here up are failures.
constexpr int first_failure_reason = 0x80;

}  // namespace didban::mqtt
